import itertools
from collections import defaultdict

import nltk
import pytest
from hypothesis import assume, given, settings
from nltk import Nonterminal

from nltk_lcfrs import LCFRS, DiscontinuousTree, Error, LCFRSEarleyParser, examples
from nltk_lcfrs import grammar_tools as tools
from tests import corpora, slow

GIRL = """VP -> V NP | VP PP ; V -> 'sees' ; NP -> Det N ; Det -> 'the'
    N -> N PP | 'girl' | 'telescope' ; PP -> P NP ; P -> 'with'"""


def cfg(rules):
    return nltk.CFG.fromstring(rules.replace(";", "\n"))


def pairs(relation):
    return {f"{parent}:{corner}" for parent, corner in relation}


def same_rules(grammar, rules):
    return set(grammar.productions()) == set(cfg(rules).productions())


def is_left_recursive(grammar):
    closure = tools.left_corner_closure(grammar)
    return any((corner, parent) in closure for parent, corner in tools.left_corners(grammar))


def test_the_lectures_left_corners():
    direct = "VP:V VP:VP V:sees NP:Det Det:the N:N N:girl N:telescope PP:P P:with"
    more = "VP:sees V:V NP:NP NP:the PP:PP PP:with P:P Det:Det"
    assert pairs(tools.left_corners(cfg(GIRL))) == set(direct.split())
    assert pairs(tools.left_corner_closure(cfg(GIRL))) == {*direct.split(), *more.split()}


def test_first_sets_look_through_nullable_symbols():
    grammar = cfg("S -> A B 'c' 'd' ; A -> 'a' | B B ; B -> 'b' | ")
    s, a, b = nltk.nonterminals("S A B")
    assert tools.nullable(grammar) == {a, b}
    assert tools.first_sets(grammar) == {s: set("abc"), a: set("ab"), b: set("b")}


def test_left_corner_closure_is_nltks_on_atis():
    grammar = corpora.grammar("atis")
    expected = {(p.lhs(), x) for p in grammar.productions() for x in grammar.leftcorners(p.lhs())}
    found = tools.left_corner_closure(grammar)
    assert {pair for pair in found if isinstance(pair[1], Nonterminal)} == expected


def test_the_lectures_cnf():
    words = "; C_a -> 'a' ; C_b -> 'b'"
    lifted = tools.lift_terminals(cfg("S -> 'a' S 'b' | 'a' 'b'"))
    assert same_rules(lifted, "S -> C_a S C_b | C_a C_b" + words)
    right, left = tools.split_long_rules(lifted), tools.split_long_rules(lifted, "left")
    assert same_rules(right, "S -> C_a S_1 | C_a C_b ; S_1 -> S C_b" + words)
    assert same_rules(left, "S -> S_1 C_b | C_a C_b ; S_1 -> C_a S" + words)


@pytest.mark.parametrize(
    ("step", "before", "after"),
    [
        (tools.remove_empty_rules, "S -> 'a' A ; A -> 'b' | ", "S -> 'a' A | 'a' ; A -> 'b'"),
        (tools.remove_unary_rules, "S -> A ; A -> 'a' | A A", "S -> 'a' | A A ; A -> 'a' | A A"),
        (tools.remove_useless_symbols, "S -> 'a' | A B ; A -> 'a'", "S -> 'a'"),
        (tools.remove_left_recursion, "S -> 'a' S | ; A -> S", "S -> 'a' S | ; A -> S"),
        (
            tools.remove_left_recursion,
            "NP -> NP PP | NNS ; PP -> 'with' NP ; NNS -> 'men'",
            "NP -> NNS NP_1 ; NP_1 -> PP NP_1 | ; PP -> 'with' NP ; NNS -> 'men'",
        ),
    ],
)
def test_a_step_does_only_its_own_job(step, before, after):
    assert same_rules(step(cfg(before)), after)


@pytest.mark.parametrize(
    "step",
    [
        tools.lift_terminals,
        tools.split_long_rules,
        tools.remove_empty_rules,
        tools.remove_unary_rules,
        tools.remove_useless_symbols,
        tools.remove_left_recursion,
    ],
)
@settings(max_examples=40)
@given(slow.cases(max_fan_out=1))
def test_steps_keep_the_language_and_its_probabilities(step, case):
    rules, sentences = case
    language = {string for (string,) in slow.yields(rules, 4)["S"]}
    assume(language)
    plain = LCFRSEarleyParser(step(nltk.CFG.fromstring(slow.cfg_text(rules))))
    every = ("".join(s) for n in range(5) for s in itertools.product("ab", repeat=n))
    assert {string for string in every if plain.recognize(list(string))} == language
    weighted = LCFRSEarleyParser(step(nltk.PCFG.fromstring(slow.cfg_text(rules, weighted=True))))
    for sentence in language.intersection(sentences):
        if (expected := slow.SlowParser(rules, sentence).probability()) is not None:
            assert 2 ** weighted.forest(sentence).logprob() == pytest.approx(expected, rel=1e-5)


@settings(max_examples=150)
@given(slow.cases(max_fan_out=1))
def test_no_left_recursion_is_left(case):
    rules, _ = case
    assume(slow.yields(rules, 4)["S"])
    assert not is_left_recursive(tools.remove_left_recursion(cfg(slow.cfg_text(rules))))


def test_weights_still_sum_to_one_without_left_recursion():
    totals = defaultdict(float)
    for rule in tools.remove_left_recursion(examples.load("pp-attachment")).productions():
        totals[rule.lhs()] += rule.prob()
    assert list(totals.values()) == pytest.approx([1] * 10)


def test_atis_without_left_recursion_has_the_published_counts():
    grammar = tools.remove_left_recursion(corpora.grammar("atis"))
    assert is_left_recursive(corpora.grammar("atis"))
    assert not is_left_recursive(grammar)
    parser = LCFRSEarleyParser(grammar)
    for count, tokens in corpora.covered("atis")[::20]:
        assert parser.forest(tokens).count() == count


def test_context_free_tools_refuse_gaps():
    with pytest.raises(Error, match="fan-out 2"):
        tools.first_sets(examples.load("wake"))


def test_the_lectures_derivations():
    tree = nltk.Tree.fromstring("(S (A (A a) a) (B (B (B b) b) b) (C c))")
    forms = ["".join(map(str, form)) for form in tools.rightmost_derivation(tree)]
    assert " ".join(forms) == "S ABC ABc ABbc ABbbc Abbbc Aabbbc aabbbc"
    tree = nltk.Tree.fromstring("(S (NP (Prn I)) (VP (V saw) (NP (Prnp her) (N duck))))")
    assert ", ".join(" ".join(map(str, form)) for form in tools.leftmost_derivation(tree)) == (
        "S, NP VP, Prn VP, I VP, I V NP, I saw NP, I saw Prnp N, I saw her N, I saw her duck"
    )


def test_derivations_of_odd_trees():
    s, a = nltk.nonterminals("S A")
    tree = DiscontinuousTree.fromstring("(S (A ) 0=A)")
    assert tools.leftmost_derivation(tree) == [(s,), (a, "A"), ("A",)]
    for _ in range(3000):
        tree = nltk.Tree("S", [tree])
    assert len(tools.rightmost_derivation(tree)) == 3003
    with pytest.raises(Error, match="crossing"):
        tools.leftmost_derivation(examples.load("treebank")[0])


def test_the_lectures_instantiations():
    rule = LCFRS.fromstring("S(a) \n A(aXa, bYb) → B(X) C(Y)", compact=True).productions()[1]
    assert list(map(str, tools.instantiations(rule, "abababcb"))) == [
        "A(⟨0,3⟩, ⟨3,6⟩) → B(⟨1,2⟩) C(⟨4,5⟩)",
        "A(⟨0,3⟩, ⟨3,8⟩) → B(⟨1,2⟩) C(⟨4,7⟩)",
        "A(⟨0,3⟩, ⟨5,8⟩) → B(⟨1,2⟩) C(⟨6,7⟩)",
        "A(⟨0,5⟩, ⟨5,8⟩) → B(⟨1,4⟩) C(⟨6,7⟩)",
        "A(⟨2,5⟩, ⟨5,8⟩) → B(⟨3,4⟩) C(⟨6,7⟩)",
    ]


def is_monotone(rule):
    children = range(len(rule.children))
    return [[v for v in rule.variables() if v.child == c] for c in children] == rule.arguments()


def is_binary(rule):
    return len(rule.children) <= 2 and len(list(rule.terminals())) <= (not rule.children)


@pytest.mark.parametrize(
    ("transform", "holds"), [(tools.monotone_form, is_monotone), (tools.binary_form, is_binary)]
)
@settings(max_examples=80)
@given(slow.cases(max_fan_out=3))
def test_normal_forms_give_the_original_trees_back(transform, holds, case):
    rules, sentences = case
    assume(len(sentences) > 1)
    form = transform(LCFRS.fromstring(slow.lcfrs_text(rules)))
    assert all(map(holds, form.grammar.productions()))
    parser = LCFRSEarleyParser(LCFRS.fromstring(form.grammar.tostring()))
    for sentence in sentences:
        reference = slow.SlowParser(rules, sentence)
        assert parser.recognize(list(sentence)) == bool(reference.best(1))
        if not reference.best(1):
            continue
        best = [form.undo(tree).prob() for tree in parser.forest(sentence).best(1)]
        assert best == pytest.approx(reference.best(1))
        if not reference.is_endless() and (trees := reference.trees()) is not None:
            shapes = {slow.shape(form.undo(tree)) for tree in parser.parse(sentence)}
            assert shapes == {text for text, _ in trees}


def test_new_labels_never_collide():
    form = tools.binary_form(LCFRS.fromstring("S('a' X 'c') -> ⟨a⟩(X) \n ⟨a⟩('b')"))
    parser = LCFRSEarleyParser(form.grammar)
    assert str(form.undo(parser.parse_one("abc"))) == "(S 0=a (⟨a⟩ 1=b) 2=c)"
    assert not parser.recognize("bbc")


def test_undoing_puts_children_in_sentence_order():
    grammar = LCFRS.fromstring("S(UYVZ) → A(U, V) B(Y) C(Z) \n A(a, a) \n B(b) \n C(c)", True)
    form = tools.binary_form(grammar)
    tree = form.undo(LCFRSEarleyParser(form.grammar).parse_one("abac"))
    assert str(tree) == "(S (A 0=a 2=a) (B 1=b) (C 3=c))"
