"""What goes to standard error."""

from __future__ import annotations

import logging
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

#: The library's advice names its Python arguments. These are the flags that do the same.
_FLAGS = {
    r"max_time=(\S+) seconds; raise max_time": r"\1 seconds; raise --max-time",
    r"max_memory=(\S+) bytes; raise max_memory": r"\1 bytes; raise --max-memory",
    r"or allow an inexact result": "or use --inexact",
    r"the `encoding` argument or --encoding": "--encoding",
    r"nltk_lcfrs\.LIMITS\.\w+ = N, or (--limit \S+) on the command line": r"\1",
    r"or use LeftCornerChartParser,": "or use --parser left-corner-chart,",
    r"LCFRSEarleyParser and LCFRSCYKParser take": "--parser earley and --parser lcfrs-cyk take",
    r" or nltk_lcfrs\.transforms\.split_discontinuous": "",
    r'Grammar does not cover some of the input words: "(.*)"\.': r"the grammar lacks \1",
    r" \(or read the text with compact=True\)": "",
    r"get it with nltk\.download\('(\w+)'\)": r"get it with `python -m nltk.downloader \1`",
}


def say(message: str) -> None:
    for pattern, flag in _FLAGS.items():
        message = re.sub(pattern, flag, message)
    clear_progress()
    print(message, file=sys.stderr, flush=True)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def progress(items: Iterable[Item], unit: str) -> Iterator[Item]:
    """Count the items on a terminal, once they have taken a second."""
    with tqdm(items, unit=f" {unit}", disable=None, delay=1, leave=False) as bar:
        yield from bar


def clear_progress() -> None:
    """Make room for a line on the terminal. A progress bar draws itself again."""
    if sys.stderr.isatty():
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def notices() -> Iterator[None]:
    """Show the library's log and its warnings as plain lines."""
    logger = logging.getLogger("nltk_lcfrs")
    handler, level = _Handler(), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
