import nltk
import pytest

from nltk_lcfrs import LCFRS, examples
from nltk_lcfrs.grammar_tools import report
from tests import corpora


def warnings(grammar):
    if isinstance(grammar, str):
        grammar = nltk.CFG.fromstring(grammar.replace(";", "\n"))
    return {flaw.kind: set(flaw.symbols) for flaw in report(grammar).warnings}


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("S -> S S | 'x'", {}),
        ("N -> 'owls' ; V -> 'hoot' ; S -> N V", {"unreachable": {"S", "V"}}),
        ("S -> 'a' | A | B ; A -> 'a' A", {"undefined": {"B"}, "unproductive": {"A"}}),
        ("%start T ; S -> 'a'", {"undefined": {"T"}, "unreachable": {"S"}}),
        ("S -> A ; A -> B | 'a' ; B -> A", {"cyclic": {"A", "B"}}),
        ("S -> E S E | 'a' ; E -> ", {"cyclic": {"S"}}),
        ("S -> S S | ", {"cyclic": {"S"}}),
        ("S -> 'go' Adv ; Adv -> 'now' | ''", {"empty token": {"Adv"}}),
    ],
)
def test_warnings(rules, expected):
    assert warnings(rules) == expected


def test_epsilon_read_as_a_nonterminal():
    assert "write nothing in the place of ε" in str(report(nltk.CFG.fromstring("S -> 'a' | ε")))


def test_weights():
    grammar = LCFRS.fromstring("S(X) -> A(X) [0.999] \n A('a') [0.5] \n A('b') [0.25]")
    assert str(report(grammar)).endswith("Warning: The weights do not sum to 1 for A (sum 0.75).")


def test_a_cycle_that_swaps_components():
    grammar = LCFRS.fromstring("S(X Y) -> A(X, Y) \n A(Y, X) -> A(X, Y) \n A('a', 'b')")
    assert warnings(grammar) == {"cyclic": {"A"}}


def test_binary_rules_of_fan_out_k_cost_up_to_3k():
    grammar = LCFRS.fromstring("S(XY) → A(X, Y) \n A(XU, YV) → A(X, Y) A(U, V) \n A(a, b)", True)
    facts = report(grammar)
    assert (facts.rules, facts.nonterminals, facts.terminals) == (3, 2, 2)
    assert (facts.rank, facts.fan_out, facts.complexity, facts.binarized_complexity) == (2, 2, 6, 6)


@pytest.mark.parametrize("name", sorted(set(examples.names()) - {"treebank"}))
def test_the_examples_are_flawless(name):
    assert warnings(examples.load(name)) == {}


@pytest.mark.parametrize(("name", "rules"), [("atis", 5517), ("commandtalk", 28851)])
def test_real_grammars(name, rules):
    grammar = corpora.grammar(name)
    facts = report(grammar)
    assert (facts.rules, facts.fan_out, facts.binarized_complexity) == (rules, 1, 3)
    used = {s for p in grammar.productions() for s in p.rhs() if isinstance(s, nltk.Nonterminal)}
    undefined = {s for flaw in facts.warnings if flaw.kind == "undefined" for s in flaw.symbols}
    assert undefined == {s.symbol() for s in used if not grammar.productions(lhs=s)}
