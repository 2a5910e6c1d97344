"""Walks over any ``nltk.Tree``, with a stack in place of recursion."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from nltk import Tree

Value = TypeVar("Value")


def preorder(tree: Tree) -> Iterator[Any]:
    """Yield nodes and leaves, each node before its children."""
    stack = [tree]
    while stack:
        node = stack.pop()
        yield node
        if isinstance(node, Tree):
            stack.extend(list.__reversed__(node))


def nodes(tree: Tree) -> Iterator[Tree]:
    """Yield the nodes, each before its children."""
    return (node for node in preorder(tree) if isinstance(node, Tree))


def leaves(tree: Tree) -> Iterator[Any]:
    """Yield the leaves in the order of the brackets."""
    return (node for node in preorder(tree) if not isinstance(node, Tree))


def fold(
    tree: Tree, on_leaf: Callable[[Any], Value], on_node: Callable[[Tree, list[Value]], Value]
) -> Value:
    """Compute a value for each node from those of its children, left to right.

    >>> fold(Tree.fromstring("(S (A a) b)"), lambda leaf: 1, lambda node, sizes: sum(sizes))
    2
    """
    stack: list[tuple[Tree, Iterator[Any], list[Value]]] = [(tree, iter(tree), [])]
    while True:
        node, children, values = stack[-1]
        for child in children:
            if isinstance(child, Tree):
                stack.append((child, iter(child), []))
                break
            values.append(on_leaf(child))
        else:
            stack.pop()
            value = on_node(node, values)
            if not stack:
                return value
            stack[-1][2].append(value)
