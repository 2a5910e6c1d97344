"""How time and memory grow with size, and how soon a job past a limit is refused."""

import gzip
import itertools
import resource
import tempfile
from pathlib import Path

import click
import nltk

import nltk_lcfrs
from nltk_lcfrs import (
    LCFRS,
    CYKParser,
    DiscontinuousTree,
    LCFRSCYKParser,
    LCFRSEarleyParser,
    LeftCornerChartParser,
    TreebankParser,
    ViterbiParser,
    read_treebank,
    write_treebank,
)
from nltk_lcfrs.errors import LimitError
from tests import corpora
from tests.benchmarks import report
from tests.benchmarks.measure import apart, timed
from tests.data import shared

CHART_PARSERS = [LeftCornerChartParser, CYKParser, LCFRSEarleyParser, LCFRSCYKParser]
CATALAN = nltk.PCFG.fromstring("S -> S S [0.5] | 'x' [0.5]")
LIST = nltk.PCFG.fromstring("L -> L 'x' [0.5] | 'x' [0.5]")
MEMORY_CAP = 2_000_000_000


def once(job):
    return timed(lambda: None, lambda _, __: job(), [None], read=lambda _: None)


def prepare_copies(parser_class, copies):
    """Prepare a parser for so many renamed copies of CommandTalk."""
    grammar = corpora.grammar("commandtalk")

    def renamed(symbol, copy):
        return type(symbol)(f"{symbol}{copy}")

    rules = [nltk.Production(grammar.start(), [renamed(grammar.start(), n)]) for n in range(copies)]
    rules += [
        nltk.Production(renamed(rule.lhs(), n), [renamed(symbol, n) for symbol in rule.rhs()])
        for n in range(copies)
        for rule in grammar.productions()
    ]
    larger = nltk.CFG(grammar.start(), rules, calculate_leftcorners=False)
    return once(lambda: parser_class(larger))


def parse_list(parser_class, tenths):
    parser = parser_class(LIST, max_time=None)
    return once(lambda: parser.parse_one(["x"] * 60 * tenths))


def convert(copies):
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "alpino.export")
        write_treebank(alpino_copies(copies), source)
        return once(lambda: write_treebank(read_treebank(source), Path(folder, "alpino.xml")))


def alpino_copies(copies):
    corpus = shared("nltk_data/corpora/alpino.zip")
    return (tree for _ in range(copies) for tree in read_treebank(corpus))


def train(copies):
    trees = itertools.islice(alpino_copies(4), 2_000 * copies)
    TreebankParser.train([nltk.Tree("S", ["warm"])])
    return once(lambda: TreebankParser.train(trees))


def growth(title, function, *arguments):
    small, large = (apart(function, *arguments, size) for size in (1, 10))
    times = [report.duration(run.total) for run in (small, large)]
    peaks = [report.megabytes(run.peak_bytes) for run in (small, large)]
    return [title, *times, report.ratio(large.total, small.total), *peaks]


def read_bomb():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "blank.mrg.gz").write_bytes(gzip.compress(b"\n" * 10**7) * 300)
        list(read_treebank(Path(folder, "blank.mrg.gz")))


def wide_rule(count, separator):
    names = [f"X{number}" for number in range(count)]
    children = " ".join(f"A({name})" for name in names)
    LCFRS.fromstring(f"S('s') \n B({separator.join(names)}) -> {children}")


REFUSALS = {
    "A sentence of 100,000 tokens": lambda: CYKParser(LIST).parse_one(["x"] * 100_000),
    "A rule of rank 10,000": lambda: wide_rule(10_000, " "),
    "A rule of fan-out 1,000": lambda: wide_rule(1_000, ", "),
    "A tree of depth 200,000": lambda: DiscontinuousTree.fromstring("(A " * 200_000),
    "3 GB in a gzipped file": read_bomb,
    **{
        f"`S -> S S` on 1,500 tokens, `{kind.__name__}`": (
            lambda kind=kind: kind(CATALAN).parse_one(["x"] * 1_500)
        )
        for kind in CHART_PARSERS
    },
}


def refuse(title):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    def job(_, __):
        try:
            REFUSALS[title]()
        except LimitError as error:
            return next((n for n in nltk_lcfrs.LIMITS.__slots__ if n in str(error)), "max_time")
        raise click.ClickException(f"{title}: not refused")

    return timed(lambda: None, job, [None])


def growth_rows():
    for kind in CHART_PARSERS:
        yield growth(f"Preparing `{kind.__name__}` for CommandTalk", prepare_copies, kind)
    for kind in [*CHART_PARSERS, ViterbiParser]:
        yield growth(f"`{kind.__name__}` on a list of 60 words", parse_list, kind)
    yield growth("Converting Alpino from export to TIGER-XML", convert)
    yield growth("Training on 2,000 Alpino trees", train)


@click.command(cls=report.Benchmark, help=__doc__)
def main():
    report.heading("Ten times the size")
    report.table(["Job", "Time", "At 10x", "Growth", "Peak memory", "At 10x"], growth_rows())
    report.heading("Refusals under a cap of 2 GB")
    runs = ((title, apart(refuse, title)) for title in REFUSALS)
    report.table(
        ["Job", "Limit", "Time", "Peak memory"],
        (
            [title, f"`{r.results[0]}`", report.duration(r.total), report.megabytes(r.peak_bytes)]
            for title, r in runs
        ),
    )


if __name__ == "__main__":
    main()
