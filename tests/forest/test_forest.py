import itertools
import math
import os
import subprocess
import sys

import nltk
import pytest

from nltk_lcfrs import LCFRS, DiscontinuousTree, LeftCornerChartParser
from nltk_lcfrs.errors import InputError
from nltk_lcfrs.trees import walk
from tests.data import ROOT
from tests.parsers.charts import each_parser

BINARY = nltk.CFG.fromstring("S -> S S | 'x'")


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


@each_parser
def test_counts_are_exact_and_trees_are_lazy(parser_class):
    forest = parser_class(BINARY).forest(["x"] * 40)
    assert forest.count() == catalan(39)
    assert len({str(tree) for tree in itertools.islice(forest, 20)}) == 20


@each_parser
def test_a_forest_can_be_read_again_and_its_trees_share_no_node(parser_class):
    grammar = nltk.CFG.fromstring("S -> S S | E 'x' E\nE ->")
    forest = parser_class(grammar).forest(["x"] * 5)
    trees = [*forest, *forest]
    assert trees[: catalan(4)] == trees[catalan(4) :] == forest.best(100)
    nodes = [node for tree in trees for node in tree.subtrees()]
    assert len(set(map(id, nodes))) == len(nodes)


@each_parser
def test_a_unary_cycle(parser_class):
    grammar = nltk.PCFG.fromstring("S -> A [0.5] | 'x' [0.5]\nA -> S [0.5] | 'y' [0.5]")
    forest = parser_class(grammar).forest(["x"])
    assert forest.count() == math.inf
    assert [str(tree) for tree in forest] == ["(S x) (p=0.5)"]
    assert [tree.prob() for tree in forest.best(3)] == [1 / 2, 1 / 8, 1 / 32]
    assert 2 ** forest.logprob() == pytest.approx(0.5 / (1 - 0.25))


@each_parser
@pytest.mark.parametrize(("branch", "total"), [(0.25, 1), (0.5, 1), (0.75, 1 / 3)])
def test_empty_trees_sum_to_the_least_root_of_a_quadratic(parser_class, branch, total):
    grammar = nltk.PCFG.fromstring(f"S -> S S [{branch}] | [{1 - branch}]")
    assert 2 ** parser_class(grammar).forest([]).logprob() == pytest.approx(total, rel=1e-6)


@each_parser
def test_a_cycle_of_weight_one(parser_class):
    forest = parser_class(LCFRS.fromstring("S(X) -> S(X) [1]\nS('x') [0.5]")).forest(["x"])
    assert forest.logprob() == math.inf
    assert sorted(tree.height() for tree in forest.best(3)) == [2, 3, 4]


@each_parser
def test_a_cycle_that_the_sentence_does_not_use(parser_class):
    grammar = nltk.CFG.fromstring("S -> 'x' | A 'y'\nA -> A | 'x'")
    assert parser_class(grammar).forest(["x"]).count() == 1


@each_parser
def test_the_most_probable_tree_is_first(parser_class):
    text = "S -> A A [1]\nA -> B [0.1] | 'x' [0.6] | C [0.3]\nB -> 'x' [1]\nC -> 'x' [1]"
    trees = parser_class(nltk.PCFG.fromstring(text)).parse(["x", "x"])
    expected = [0.36, 0.18, 0.18, 0.09, 0.06, 0.06, 0.03, 0.03, 0.01]
    assert [tree.prob() for tree in trees] == pytest.approx(expected)


def test_the_order_is_the_same_on_every_run():
    script = """if True:
        import nltk
        from tests.parsers.charts import PARSERS
        text = "S -> S S | A | B | 'x' \\n A -> 'x' | B | \\n B -> 'x' | A"
        for parser in PARSERS:
            forest = parser(nltk.CFG.fromstring(text)).forest("xx")
            print(list(forest), forest.best(30))
    """
    runs = {
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}, cwd=ROOT
        )
        for seed in "12"
    }
    assert len(runs) == 1


@each_parser
def test_no_parse(parser_class):
    forest = parser_class(nltk.PCFG.fromstring("S -> 'x' [1]")).forest(["x", "x"])
    assert not forest
    assert (forest.count(), list(forest), forest.best(3)) == (0, [], [])
    assert forest.logprob() == -math.inf


def test_mistakes_in_the_call():
    forest = LeftCornerChartParser(BINARY).forest(["x"])
    assert forest.best(0) == []
    assert len(forest.best(10**30)) == 1
    for k in (-1, 1.5, None):
        with pytest.raises(InputError, match="number of trees"):
            forest.best(k)
    with pytest.raises(InputError, match="no weights"):
        forest.logprob()


def test_a_count_too_long_to_print():
    lines = [f"A{i} -> A{i + 1} A{i + 1}" for i in range(14)] + ["A14 -> B |", "B ->"]
    forest = LeftCornerChartParser(nltk.CFG.fromstring(lines)).forest([])
    assert forest.count() == 2**2**14
    assert repr(forest) == "<Forest of about 10^4932 parses>"


@each_parser
@pytest.mark.parametrize("kind", [nltk.ProbabilisticTree, DiscontinuousTree])
def test_a_tree_deeper_than_pythons_stack(parser_class, kind):
    depth = 1500
    lines = [f"A{i} -> A{i + 1} [0.5] | 'y' [0.5]" for i in range(depth)] + [f"A{depth} -> 'x' [1]"]
    productions = nltk.grammar.read_grammar(lines, nltk.grammar.standard_nonterm_parser, True)
    grammar = nltk.PCFG(*productions, calculate_leftcorners=False)
    parser = parser_class(LCFRS.from_cfg(grammar) if kind is DiscontinuousTree else grammar)
    forest = parser.forest(["x"])
    [tree] = forest
    assert type(tree) is kind
    assert len(list(walk.nodes(tree))) == depth + 1
    assert (forest.count(), forest.logprob(), tree.logprob()) == (1, -depth, -depth)
