"""NLTK's own parse.doctest, read where NLTK is installed, with our parsers in place of its own."""

import contextlib
import doctest
import io
import re
from pathlib import Path

import nltk
import pytest

import nltk_lcfrs as ours
from tests.data import shared

CHART_PARSERS = [
    ours.LeftCornerChartParser,
    ours.CYKParser,
    ours.LCFRSEarleyParser,
    ours.LCFRSCYKParser,
]
PARSERS = [*CHART_PARSERS, ours.TopDownParser, ours.ShiftReduceParser, ours.LeftCornerParser]


def examples(heading):
    """Return the examples of the section with these words in its heading."""
    text = (Path(nltk.__file__).parent / "test" / "parse.doctest").read_text("utf-8")
    [section] = [
        section
        for section in re.split(r"\n(?=.+\n-{10,}\n)", text)
        if heading in section.partition("\n")[0]
    ]
    return doctest.DocTestParser().get_examples(section)


def run(examples, names):
    """Return (source, what NLTK's file expects, what was printed) for each use of a parser."""
    results = []
    for example in examples:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(example.source, "parse.doctest", "single"), names)
        if re.search(r"\.(parse|parses|num_edges|demo)\(", example.source):
            results.append((example.source, example.want, printed.getvalue()))
    return results


def without(word, examples):
    return [example for example in examples if word not in example.source]


def trees(text):
    """Return the printed trees in a fixed order, since each strategy has an order of its own."""
    return sorted(re.findall(r"^\(.*(?:\n .*)*", text, re.MULTILINE))


@pytest.fixture
def names():
    """What the earlier sections define for the later ones."""
    names = {"nltk": nltk}
    for heading in ("Probabilistic CFG", "Context Free Grammar"):
        wanted = re.compile(r"from nltk(\.grammar)? import|\w+ = P?CFG\.fromstring")
        run([example for example in examples(heading) if wanted.match(example.source)], names)
    return names


@pytest.mark.parametrize("parser", PARSERS)
def test_recursive_descent(parser, names, monkeypatch):
    monkeypatch.setattr(nltk.parse, "RecursiveDescentParser", parser)
    results = run(examples("Recursive Descent"), names)
    assert type(names["rd"]) is parser
    assert [len(trees(got)) for _, _, got in results] == [1, 2]
    for _, want, got in results:
        assert trees(got) == trees(want)
        assert got == want or parser is not ours.TopDownParser


def test_shift_reduce_also_finds_the_trees_that_nltks_misses(names, monkeypatch):
    monkeypatch.setattr(nltk.parse, "ShiftReduceParser", ours.ShiftReduceParser)
    (_, want, got), (_, missed, found) = run(examples("Shift Reduce"), names)
    assert got == want
    assert missed == ""
    assert trees(found) == trees(examples("Recursive Descent")[-1].want)


def test_chart_demos(names, monkeypatch):
    def parser(grammar, strategy=None, trace=0):
        return ours.LeftCornerChartParser(grammar, trace)

    monkeypatch.setattr(nltk.parse.chart, "ChartParser", parser)
    monkeypatch.setattr(nltk.parse.earleychart, "EarleyChartParser", parser)
    # Demo 5 is the stepping parser, for which we have no match.
    demos = without("demo(5", examples("the Chart Parser")) + examples("Incremental Chart")
    results = run(demos, names)
    assert len(results) == 6
    for source, want, got in results:
        assert trees(got) == trees(want) != []
        assert ("Left-corner chart parsing" in got) == ("trace=1" in source)
        if "Filtered left-corner" in want:
            assert re.search("Nr edges.*", want)[0] in got.splitlines()


def test_atis_with_each_strategy_replaced(names, monkeypatch):
    monkeypatch.setattr(nltk.data, "path", [str(shared("nltk_data"))])
    section = examples("LARGE context-free")
    strategies = re.findall(r"parse\.(\w+Parser)\(", "".join(e.source for e in section))
    for strategy in strategies:
        monkeypatch.setattr(nltk.parse, strategy, ours.LeftCornerChartParser)
    results = run(section, names)
    edges = dict(zip(strategies, results[::2], strict=True))
    # The number of edges is that of NLTK's left-corner strategy.
    assert {got for _, _, got in edges.values()} == {edges["LeftCornerChartParser"][1]}
    assert [got for _, _, got in results[1::2]] == [want for _, want, _ in results[1::2]]


@pytest.mark.parametrize("parser", CHART_PARSERS)
def test_probabilistic_chart_parsers(parser, names, monkeypatch):
    for strategy in ("Inside", "Random", "Unsorted", "Longest"):
        monkeypatch.setattr(nltk.parse.pchart, f"{strategy}ChartParser", parser)
    section = examples("Probabilistic Chart")
    results = run(section[:-2], names)
    assert len(results) == 4
    assert [got for _, _, got in results] == [want for _, want, _ in results]
    with pytest.raises(TypeError, match="beam_size"):
        run(section[-2:], names)


def test_viterbi(names, monkeypatch):
    monkeypatch.setattr(nltk.parse, "ViterbiParser", ours.ViterbiParser)
    [(_, want, got)] = run(examples("Viterbi"), names)
    assert type(names["parser"]) is ours.ViterbiParser
    assert got == want
