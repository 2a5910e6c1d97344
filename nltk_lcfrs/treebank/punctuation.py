"""Telling punctuation from words, and moving it from the root into the phrases."""

from __future__ import annotations

import unicodedata
from bisect import bisect_left
from collections import defaultdict
from typing import Any

from nltk import Tree

from nltk_lcfrs.treebank.labels import category
from nltk_lcfrs.treebank.rebuild import Part, is_preterminal, node_part, placed, rebuild
from nltk_lcfrs.treebank.traces import TRACE
from nltk_lcfrs.trees import walk
from nltk_lcfrs.trees.tree import DiscontinuousTree

_TAGS = frozenset(
    [
        *("$,", "$.", "$(", "$[", "$*lrb*"),  # NeGra and TIGER
        *("punct", "let", "let()", "let[]"),  # Alpino, Lassy and Universal Dependencies
        *(",", ".", ":", "``", "''", "-lrb-", "-rrb-"),  # Penn
        *("pu", "punc", "ponct"),  # Chinese, Arabic and French
    ]
)


def is_punctuation(child: Any) -> bool:
    """Tell whether a preterminal or a bare word is punctuation, by its tag or its characters."""
    if isinstance(child, Tree):
        if not is_preterminal(child):
            return False
        tag = category(str(child.label()))
        if tag == TRACE or tag.lower() in _TAGS:
            return tag != TRACE
        (child,) = child
    return bool(child) and all(unicodedata.category(c)[0] == "P" or c in "`´" for c in child)


def attach_punctuation(tree: Tree) -> DiscontinuousTree:
    """Move each punctuation mark under the root to the lowest node over the words on both sides.

    No node then has a gap for the sake of these marks. Those at either end of the sentence stay.

    >>> text = "(ROOT (NP (N 0=tea) (N 2=milk)) (P 1=,) (P 3=.))"
    >>> print(attach_punctuation(DiscontinuousTree.fromstring(text)))
    (ROOT (NP (N 0=tea) (P 1=,) (N 2=milk)) (P 3=.))
    """
    tree = placed(tree)
    marks = {next(walk.leaves(child)).position: child for child in tree if is_punctuation(child)}
    arrivals = _destinations(tree, set(marks)) if marks else {}
    moved = {position for positions in arrivals.values() for position in positions}

    def attach(node: Tree, parts: list[Part]) -> Part:
        if node is tree:
            parts = [part for part in parts if not (part[1] and part[1][0][0] in moved)]
        for position in arrivals.get(id(node), ()):
            parts.append((DiscontinuousTree.convert(marks[position]), ((position, position + 1),)))
        return node_part(str(node.label()), parts, node)

    return rebuild(tree, attach)


def _destinations(tree: Tree, marks: set[int]) -> dict[int, list[int]]:
    """Map the id of a node below the root to the positions of the marks that move to it."""
    parents: dict[int, Tree] = {}
    depths = {id(tree): 0}
    holders: dict[int, Tree] = {}
    for node in walk.nodes(tree):
        for child in node:
            if isinstance(child, Tree):
                parents[id(child)] = node
                depths[id(child)] = depths[id(node)] + 1
            elif child.position not in marks:
                holders[child.position] = node
    words = sorted(holders)
    arrivals = defaultdict(list)
    for mark in sorted(marks):
        after = bisect_left(words, mark)
        if 0 < after < len(words):
            one, other = holders[words[after - 1]], holders[words[after]]
            while one is not other:
                if depths[id(one)] < depths[id(other)]:
                    one, other = other, one
                one = parents[id(one)]
            if one is not tree:
                arrivals[id(one)].append(mark)
    return arrivals
