"""The chart parsers against NLTK and against the slow parser."""

import math

import nltk
import pytest
from hypothesis import given, settings

from nltk_lcfrs import (
    LCFRS,
    CYKParser,
    DiscontinuousTree,
    LCFRSCYKParser,
    LCFRSEarleyParser,
    LeftCornerChartParser,
)
from tests import slow


def variants(parser_class, grammar):
    """Return the parser with all filters, with none, and with each on its own."""
    return [parser_class(grammar, filters=f) for f in (True, False, *parser_class.FILTERS)]


def check_against_slow_parser(parsers, rules, sentence):
    reference = slow.SlowParser(rules, sentence)
    expected, best, probability = reference.trees(), reference.best(4), reference.probability()
    count = math.inf if reference.is_endless() else expected and len(expected)
    for parser in parsers:
        forest = parser.forest(sentence)
        assert parser.recognize(sentence) == bool(forest) == bool(best)
        assert [tree.prob() for tree in forest.best(4)] == pytest.approx(best, rel=1e-6, abs=0)
        if probability is not None:
            assert 2 ** forest.logprob() == pytest.approx(probability, rel=1e-6, abs=0)
        if expected is not None:
            trees = list(forest)
            assert forest.count() == (count or 0)
            shapes = [slow.shape(DiscontinuousTree.convert(tree)) for tree in trees]
            assert sorted(shapes) == sorted(text for text, _ in expected)
            assert all(tree.leaves() == list(sentence) for tree in trees)
            in_order = sorted((prob for _, prob in expected), reverse=True)
            assert [tree.prob() for tree in trees] == pytest.approx(in_order, rel=1e-6, abs=0)


@settings(max_examples=250)
@given(slow.cases(max_fan_out=3))
def test_lcfrs_parsers_agree_with_the_slow_parser(case):
    rules, sentences = case
    grammar = LCFRS.fromstring(slow.lcfrs_text(rules))
    parsers = [*variants(LCFRSEarleyParser, grammar), LCFRSCYKParser(grammar)]
    for sentence in sentences:
        check_against_slow_parser(parsers, rules, sentence)


@settings(max_examples=120)
@given(slow.cases(max_fan_out=1, max_length=5))
def test_all_parsers_agree_with_the_slow_parser_on_pcfgs(case):
    rules, sentences = case
    grammar = nltk.PCFG.fromstring(slow.cfg_text(rules, weighted=True))
    parsers = [
        *variants(LeftCornerChartParser, grammar),
        *variants(CYKParser, grammar),
        CYKParser(grammar, direction="left"),
        LCFRSEarleyParser(grammar),
        LCFRSCYKParser(grammar),
    ]
    for sentence in sentences:
        check_against_slow_parser(parsers, rules, sentence)


@settings(max_examples=200)
@given(slow.cases(max_fan_out=1, max_length=5))
def test_without_cycles_the_trees_are_nltks(case):
    rules, sentences = case
    grammar = nltk.CFG.fromstring(slow.cfg_text(rules))
    for sentence in sentences:
        reference = slow.SlowParser(rules, sentence)
        if not reference.is_endless() and reference.trees() is not None:
            expected = sorted(nltk.ChartParser(grammar).parse(sentence), key=str)
            for parser in (LeftCornerChartParser, CYKParser, LCFRSEarleyParser, LCFRSCYKParser):
                assert sorted(parser(grammar).parse(sentence), key=str) == expected


@settings(max_examples=100)
@given(slow.cases(max_fan_out=2))
def test_incremental_parsing_offers_the_tokens_that_lead_to_a_sentence(case):
    rules, sentences = case
    language = {string for (string,) in slow.yields(rules, 4)["S"]}
    parser = LCFRSEarleyParser(LCFRS.fromstring(slow.lcfrs_text(rules)))
    for sentence in sentences:
        parse = parser.incremental()
        for length in range(1, len(sentence) + 1):
            prefix, offered = sentence[:length], parse.next_tokens()
            assert parse.feed(prefix[-1]) == (prefix[-1] in offered)
            assert parse.is_sentence() == (prefix in language)
            if any(string.startswith(prefix) for string in language):
                assert prefix[-1] in offered
            if prefix[-1] in offered:
                assert parse.is_sentence() or parse.next_tokens()
