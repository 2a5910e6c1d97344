"""Markdown for the docs."""

import os
import platform
from importlib.metadata import version
from pathlib import Path

import click
import pytest


class Benchmark(click.Command):
    """A command that first says what it runs on, and reports missing data in one line."""

    def invoke(self, ctx):
        paragraph(setting())
        try:
            return super().invoke(ctx)
        except (pytest.skip.Exception, pytest.fail.Exception) as missing:
            raise click.ClickException(missing.msg) from None


def setting():
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    packages = ", ".join(f"{name} {version(name)}" for name in ("nltk-lcfrs", "nltk", "numba"))
    return (
        f"{_processor()}, {os.cpu_count()} cores, {memory / 1e9:.0f} GB, {platform.system()}. "
        f"{platform.python_implementation()} {platform.python_version()}, {packages}. "
        "Each parser runs in a new process, one after the other. Times are wall-clock, and "
        "memory is the resident peak of the whole process."
    )


def _processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.split(":", 1)[1].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def paragraph(text):
    click.echo(f"{text}\n")


def heading(text):
    paragraph(f"## {text}")


def table(columns, rows):
    """Print each row as it comes, so that a long run shows its progress."""
    _row(columns)
    click.echo("|---" * len(columns) + "|")
    for cells in rows:
        _row(cells)
    click.echo()


def _row(cells):
    click.echo(f"| {' | '.join(map(str, cells))} |")


def _rounded(number):
    rounded = float(f"{number:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:g}"


def duration(seconds):
    """
    >>> duration(0.012345), duration(1234.5)
    ('12.3 ms', '1,230 s')
    """
    return f"{_rounded(seconds)} s" if seconds >= 1 else f"{_rounded(1000 * seconds)} ms"


def ratio(slow, fast):
    return f"{_rounded(slow / fast)}x"


def megabytes(size):
    return f"{size / 1e6:,.0f} MB"


def share(flags):
    """
    >>> share([True, False, True])
    '2 of 3'
    """
    flags = list(flags)
    return f"{sum(flags):,} of {len(flags):,}"


def require(flags, claim):
    """Stop unless `claim` holds for every sentence: the time of a wrong answer means nothing."""
    flags = list(flags)
    if not all(flags):
        raise click.ClickException(f"{claim} on only {share(flags)} sentences")


COSTS = ["Preparation", "Parsing", "Peak memory"]


def costs(run):
    """Return the cells under `COSTS`."""
    return [duration(run.preparation), duration(run.total), megabytes(run.peak_bytes)]
