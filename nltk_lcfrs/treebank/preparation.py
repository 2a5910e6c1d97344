"""What is done to a treebank before a model learns from it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from nltk import Tree

from nltk_lcfrs.errors import InputError
from nltk_lcfrs.treebank.induction import each_tree
from nltk_lcfrs.treebank.labels import category
from nltk_lcfrs.treebank.punctuation import attach_punctuation, is_punctuation
from nltk_lcfrs.treebank.rebuild import is_preterminal
from nltk_lcfrs.treebank.traces import remove_traces
from nltk_lcfrs.trees import walk
from nltk_lcfrs.trees.tree import DiscontinuousTree

#: A tag belongs under the root if the treebank has this share of its words there.
_NEARLY_ALL = 0.9


class Prepared(NamedTuple):
    trees: list[DiscontinuousTree]
    root: str
    root_tags: list[str]


def prepare(treebank: Iterable[Tree]) -> Prepared:
    """Copy the trees without traces and function tags, with punctuation inside the phrases."""
    trees = [tree for tree in map(remove_traces, each_tree(treebank)) if len(tree)]
    if not trees:
        raise InputError("the treebank has no words")
    _remove_function_tags(trees)
    root = Counter(tree.label() for tree in trees).most_common(1)[0][0]
    root_tags = _root_tags(trees)
    for number, tree in enumerate(trees):
        # A mark at the end causes no gap.
        if any(map(is_punctuation, tree[:-1])):
            trees[number] = attach_punctuation(tree)
    return Prepared(trees, root, root_tags)


def _remove_function_tags(trees: list[DiscontinuousTree]) -> None:
    """Cut ``NP-SBJ`` to ``NP`` only if that is a label too, so that no label is made up."""
    phrases = [node for tree in trees for node in walk.nodes(tree) if not is_preterminal(node)]
    labels = {phrase.label() for phrase in phrases}
    for phrase in phrases:
        if category(phrase.label()) in labels:
            phrase.set_label(category(phrase.label()))


def _root_tags(trees: list[DiscontinuousTree]) -> list[str]:
    """Return the tags of the punctuation that the treebank hangs from the root."""
    marks = [
        node for tree in trees for node in tree if is_preterminal(node) and is_punctuation(node)
    ]
    at_root = Counter(mark.label() for mark in marks)
    everywhere = Counter(tag for tree in trees for _, tag in tree.pos())
    return [tag for tag, count in at_root.items() if count >= _NEARLY_ALL * everywhere[tag]]
