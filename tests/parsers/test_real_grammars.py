import random

import nltk
import pytest

from nltk_lcfrs import (
    CYKParser,
    LCFRSCYKParser,
    LCFRSEarleyParser,
    LeftCornerChartParser,
    load_grammar,
)
from tests import corpora
from tests.data import shared

LCFRS_PARSERS = [LCFRSEarleyParser, LCFRSCYKParser]
PARSERS = [LeftCornerChartParser, CYKParser, *LCFRS_PARSERS]
SAMPLES = [
    "sample_grammars/toy.cfg",
    *(f"{name}_grammars/{name}{n}.cfg" for name in ("spanish", "basque") for n in (1, 2, 3)),
    *(f"{name}_grammars/{name}{n}.pcfg" for name in ("spanish", "basque") for n in (1, 2)),
]


@pytest.mark.parametrize(
    ("name", "parser_class"),
    [(name, parser) for name in corpora.CFGS for parser in PARSERS]
    + [(name, parser) for name in corpora.MCFGS for parser in LCFRS_PARSERS],
)
def test_published_counts(name, parser_class):
    parser = parser_class(corpora.grammar(name))
    covered = corpora.covered(name)
    assert [parser.forest(tokens).count() for _, tokens in covered] == [n for n, _ in covered]
    others = [pair for pair in corpora.sentences(name) if pair not in covered]
    assert len(others) == {"atis": 4, "commandtalk": 7}.get(name, len(others))
    for count, tokens in others:
        assert parser.recognize(tokens) == bool(count)
        with pytest.raises(ValueError, match="does not cover"):
            parser.parse(tokens)


def random_sentences(grammar, count):
    generator = random.Random(0)
    for _ in range(count):
        words, pending = [], [grammar.start()]
        while pending and len(words) + len(pending) < 11:
            symbol = pending.pop()
            if isinstance(symbol, str):
                words.append(symbol)
            elif rules := grammar.productions(lhs=symbol):
                pending += reversed(generator.choice(rules).rhs())
        yield words


@pytest.mark.parametrize("name", SAMPLES)
def test_sample_grammars_give_nltks_trees(name, monkeypatch):
    monkeypatch.setattr(nltk.data, "path", [str(shared("nltk_data"))])
    grammar = load_grammar(f"grammars/{name}")
    parsers = [parser_class(grammar) for parser_class in PARSERS]
    total = 0
    for words in random_sentences(grammar, 40):
        expected = sorted(map(str, nltk.ChartParser(grammar).parse(words)))
        total += len(expected)
        for parser in parsers:
            assert sorted(str(nltk.Tree.convert(tree)) for tree in parser.parse(words)) == expected
    assert total


def test_atis_trees_are_nltks():
    grammar = corpora.grammar("atis")
    count, tokens = next(pair for pair in corpora.covered("atis") if 20 < pair[0] < 100)
    expected = sorted(nltk.parse.LeftCornerChartParser(grammar).parse(tokens), key=str)
    assert len(expected) == count
    for parser_class in PARSERS:
        assert sorted(parser_class(grammar).parse(tokens), key=str) == expected
