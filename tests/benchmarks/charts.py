"""The chart parsers beside NLTK's LeftCornerChartParser and MCFParser.py."""

import importlib
import itertools
import sys
from pathlib import Path

import click
import nltk

from nltk_lcfrs import CYKParser, LCFRSCYKParser, LCFRSEarleyParser, LeftCornerChartParser
from nltk_lcfrs.grammars.rules import Variable
from tests import corpora
from tests.benchmarks import report
from tests.benchmarks.measure import apart, no_time_limit, spread, timed

TITLES = {"atis": "ATIS", "commandtalk": "CommandTalk", "larsonian1": "larsonian1"}
LCFRS_PARSERS = [LCFRSEarleyParser, LCFRSCYKParser]
CFG_PARSERS = [LeftCornerChartParser, CYKParser, *LCFRS_PARSERS]
STRATEGIES = [
    (direction, *filtered, *nonempty)
    for direction, filtered, nonempty in itertools.product(
        ["topdown", "bottomup"], [[], ["filtered"]], [[], ["nonempty"]]
    )
]


def run_ours(parser_class, name, sentences):
    return timed(
        lambda: parser_class(corpora.grammar(name), max_time=None),
        lambda parser, tokens: parser.forest(tokens).count(),
        sentences,
    )


def run_nltk(name, sentences):
    def prepare():
        options = no_time_limit(nltk.ChartParser)
        return nltk.parse.LeftCornerChartParser(corpora.grammar(name), **options)

    # NLTK can only count by building every tree, which would inflate its peak memory.
    def accepts(chart):
        start = corpora.grammar(name).start()
        edges = chart.select(start=0, end=chart.num_leaves(), lhs=start, is_complete=True)
        return next(edges, None) is not None

    return timed(prepare, nltk.parse.LeftCornerChartParser.chart_parse, sentences, accepts)


def run_mcfparser(folder, strategy, name, sentences):
    sys.path.insert(0, str(folder))
    peer = importlib.import_module("MCFParser")

    def prepare():
        grammar = corpora.grammar(name)
        rules = [
            (
                f"rule{number}",
                rule.label,
                list(rule.children),
                [[tuple(p) if isinstance(p, Variable) else p for p in c] for c in rule.components],
            )
            for number, rule in enumerate(grammar.productions())
        ]
        return peer.Parser(rules, [grammar.start().symbol()], **dict.fromkeys(strategy, True))

    def parse(parser, tokens):
        return parser.extract_trees() if parser.chart_parse(tokens) else ()

    return timed(prepare, parse, sentences, lambda trees: sum(1 for _ in trees))


def fastest(repeat, function, *arguments):
    """Return the fastest of `repeat` runs, each in a new process."""
    return min((apart(function, *arguments) for _ in range(repeat)), key=lambda run: run.total)


def agreement(run, expected):
    return [result == value for result, value in zip(run.results, expected, strict=True)]


def nltk_peer(name, sentences, counts, repeat):
    run = fastest(repeat, run_nltk, name, sentences)
    report.require(agreement(run, map(bool, counts)), "NLTK accepts or rejects as published")
    return "NLTK's LeftCornerChartParser", run


def mcfparser_peer(folder, name, sentences, counts, repeat):
    """Time every strategy, and return the fastest of those that give the published counts."""
    runs = {
        strategy: apart(run_mcfparser, folder, strategy, name, sentences) for strategy in STRATEGIES
    }
    report.table(
        ["MCFParser.py's strategy (one run)", *report.COSTS, "Published counts"],
        (
            [", ".join(strategy), *report.costs(run), report.share(agreement(run, counts))]
            for strategy, run in runs.items()
        ),
    )
    best = min(runs, key=lambda strategy: (runs[strategy].results != counts, runs[strategy].total))
    run = fastest(repeat, run_mcfparser, folder, best, name, sentences)
    report.require(agreement(run, counts), "MCFParser.py gives the published count")
    return f"MCFParser.py ({', '.join(best)})", run


def rows(name, sentences, counts, peer, repeat):
    peer_name, peer_run = peer or (None, None)
    if peer:
        yield [peer_name, *report.costs(peer_run), "1x"]
    for parser_class in CFG_PARSERS if name in corpora.CFGS else LCFRS_PARSERS:
        run = fastest(repeat, run_ours, parser_class, name, sentences)
        report.require(agreement(run, counts), f"{parser_class.__name__} gives the published count")
        speed = report.ratio(peer_run.total, run.total) if peer else "no peer"
        yield [f"`{parser_class.__name__}`", *report.costs(run), speed]


@click.command(cls=report.Benchmark, help=__doc__, context_settings={"show_default": True})
@click.option(
    "--only", type=click.Choice(list(TITLES)), multiple=True, help="Run this grammar; repeatable."
)
@click.option(
    "--mcfparser",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="The folder that holds MCFParser.py, from github.com/heatherleaf/MCFParser.py.",
)
@click.option(
    "--sample", type=click.IntRange(0), default=0, help="Sentences per grammar; 0 for all."
)
@click.option("--repeat", type=click.IntRange(1), default=3, help="Keep the fastest of N runs.")
def main(only, mcfparser, sample, repeat):
    if mcfparser and not (mcfparser / "MCFParser.py").is_file():
        raise click.BadParameter(f"{mcfparser} holds no MCFParser.py", param_hint="--mcfparser")
    report.paragraph(
        "Preparation is reading the grammar and building the parser. Parsing is the total over "
        "the sentences: `forest(tokens).count()` for our parsers, and `chart_parse(tokens)` alone "
        f"for the peers, in the fastest run of {repeat}. Each count is checked against the "
        "published one; for NLTK, only whether there is a parse."
    )
    for name in only or TITLES:
        counts, sentences = map(list, zip(*spread(corpora.covered(name), sample), strict=True))
        size = len(corpora.grammar(name).productions())
        report.heading(f"{TITLES[name]}: {size:,} rules, {len(sentences)} sentences")
        if name in corpora.CFGS:
            peer = nltk_peer(name, sentences, counts, repeat)
        elif mcfparser:
            peer = mcfparser_peer(mcfparser, name, sentences, counts, repeat)
        else:
            peer = None
            report.paragraph("MCFParser.py was not run: give its folder with `--mcfparser`.")
        report.table(
            ["Parser", *report.COSTS, "Speed"], rows(name, sentences, counts, peer, repeat)
        )


if __name__ == "__main__":
    main()
