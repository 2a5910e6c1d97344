"""Inputs that trip people up in other parsers."""

import math

import nltk
import pytest

from nltk_lcfrs import (
    LCFRS,
    CYKParser,
    ViterbiParser,
    load_grammar,
    read_treebank,
    save_grammar,
    to_cnf,
    write_treebank,
)
from nltk_lcfrs.trees import walk
from tests.parsers.charts import PARSERS, each_parser


def cfg(text):
    return (nltk.PCFG if "[" in text else nltk.CFG).fromstring(text.split(";"))


def test_cnf_keeps_weights():
    normal = to_cnf(cfg("S -> A B C [0.7] | A [0.3]; A -> 'a' [1]; B -> 'b' [1]; C -> 'c' [1]"))
    assert normal.is_chomsky_normal_form()
    parser = nltk.ViterbiParser(normal)
    assert [parser.parse_one(list(s)).prob() for s in ("abc", "a")] == pytest.approx([0.7, 0.3])


def test_new_symbols_never_collide():
    grammar = cfg("S -> N '!' | '?' N ; N -> 'n'")
    for parser in (CYKParser(grammar), nltk.ChartParser(to_cnf(grammar))):
        assert [len(parser.parse_all(list(s))) for s in ("n!", "?n", "n?", "!n")] == [1, 1, 0, 0]


def test_mixed_rules():
    trees = CYKParser(cfg("S -> '(' S ')' | 'n'")).parse_all(["(", "n", ")"])
    assert trees == [nltk.Tree("S", ["(", nltk.Tree("S", ["n"]), ")"])]


def test_cnf_can_be_read_back():
    printed = list(map(str, to_cnf(cfg("S -> A B C; A -> 'a'; B -> 'b'; C -> 'c'")).productions()))
    assert nltk.ChartParser(nltk.CFG.fromstring(printed)).parse_one(["a", "b", "c"])


@pytest.mark.parametrize("parser_class", [*PARSERS, ViterbiParser])
def test_empty_rules(parser_class):
    parser = parser_class(cfg("S -> 'go' Adv [1.0] ; Adv -> 'now' [0.6] | [0.4]"))
    assert [str(tree) for tree in parser.parse(["go"])] == ["(S go (Adv )) (p=0.4)"]


@each_parser
def test_empty_quotes_stay_a_token(parser_class, tmp_path):
    (tmp_path / "go.cfg").write_text("S -> 'go' Adv\nAdv -> 'now' | ''")
    parser = parser_class(load_grammar(tmp_path / "go.cfg"))
    assert (parser.recognize(["go"]), parser.recognize(["go", ""])) == (False, True)


@each_parser
def test_huge_ambiguity(parser_class):
    grammar = cfg(
        "S -> NP VP ; VP -> V NP | VP PP ; NP -> NP PP | 'we' | 'maps' | 'hills' ;"
        "PP -> P NP ; V -> 'drew' ; P -> 'of'"
    )
    tokens = ["we", "drew", "maps"] + 12 * ["of", "hills"]
    assert parser_class(grammar).parse_one(tokens).leaves() == tokens
    assert parser_class(grammar).forest(tokens).count() == 742_900


@each_parser
def test_underflow(parser_class):
    grammar = cfg(
        "S -> A [0.1] | B [0.9] ; A -> W A [0.5] | W [0.5] ; B -> W B [0.5] | W [0.5] ;"
        "W -> 'x' [0.0000000001] | 'y' [0.9999999999]"
    )
    forest = parser_class(grammar).forest(35 * ["x"])
    best, _ = forest
    assert best[0].label() == "B"
    assert best.logprob() == pytest.approx(-1197.8268, abs=1e-4)
    assert forest.logprob() == pytest.approx(-1197.8268 - math.log2(0.9), abs=1e-4)


@each_parser
@pytest.mark.parametrize(
    ("text", "sentence", "count"),
    [
        ("NP -> NP 'and' NP | 'tea' | 'milk'", "tea and milk", 1),
        ("S -> N VP ; VP -> V | V N ; N -> 'cats' | 'fish' ; V -> 'eat'", "cats eat fish", 1),
        ("N -> 'owls' ; V -> 'hoot' ; S -> N V", "owls hoot", 0),
    ],
    ids=["left recursion", "shift-reduce conflict", "wrong start symbol"],
)
def test_numbers_of_trees(parser_class, text, sentence, count):
    assert len(parser_class(cfg(text)).parse_all(sentence.split())) == count


@each_parser
@pytest.mark.parametrize("text", ["L -> 'x' L | 'end'", "L -> L 'x' | 'end'"])
def test_deep_trees(parser_class, text):
    tokens = [*["x"] * 599, "end"][:: 1 if "'x' L" in text else -1]
    [tree] = parser_class(cfg(text)).parse(tokens)
    assert list(walk.leaves(tree)) == tokens
    assert len(list(walk.nodes(tree))) == 600


@pytest.mark.parametrize("extension", ["cfg", "lcfrs"])
def test_grammar_text(tmp_path, extension):
    (tmp_path / "typed.cfg").write_text("S->A\nA -> PRP$ 'o\\'clock' # a comment\nPRP$ -> 'my'")
    grammar = load_grammar(tmp_path / "typed.cfg")
    expected = LCFRS.fromstring("""S(X) -> A(X)\nA(X "o'clock") -> PRP$(X)\nPRP$('my')""")
    assert LCFRS.from_cfg(grammar) == expected
    save_grammar(grammar, tmp_path / f"saved.{extension}")
    saved = load_grammar(tmp_path / f"saved.{extension}")
    assert (saved if extension == "lcfrs" else LCFRS.from_cfg(saved)) == expected


@pytest.mark.parametrize("extension", ["export", "xml", "discbracket", "mrg"])
def test_brackets_in_a_parsed_word(tmp_path, extension):
    grammar = LCFRS.fromstring("VROOT(X) -> SYM(X)\nSYM(':-)')")
    trees = CYKParser(grammar).parse_all([":-)"])
    write_treebank(trees, tmp_path / f"smile.{extension}")
    assert list(read_treebank(tmp_path / f"smile.{extension}")) == trees
