"""The base of the parsers that fill a chart and read a forest from it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, ClassVar, Protocol

from nltk import Tree

from nltk_lcfrs.errors import InputError
from nltk_lcfrs.forest.forest import Forest
from nltk_lcfrs.forest.graph import Edge, Hypergraph
from nltk_lcfrs.grammars.lcfrs import Grammar
from nltk_lcfrs.grammars.rules import Terminal
from nltk_lcfrs.limits import Budget, collector_paused
from nltk_lcfrs.parsers.base import Parser, Tokens

Filters = bool | Iterable[str]


class Chart(Protocol):
    """A filled chart, seen as a hypergraph."""

    def goal(self) -> Any:
        """Return the node of the start symbol over the whole input, or None."""

    def edges(self, node: Any) -> list[Edge]:
        """Return the ways in which a node was derived."""


class ChartParser(Parser):
    #: The names of the filters. They save work, and never change a result.
    FILTERS: ClassVar[tuple[str, ...]] = ()

    def __init__(
        self,
        grammar: Grammar,
        trace: int = 0,
        max_time: float | None = 60,
        *,
        filters: Filters = True,
    ) -> None:
        super().__init__(grammar, trace, max_time)
        self._filters = self._chosen(filters)
        _ = self._tables

    @cached_property
    def _tables(self) -> Any:
        with collector_paused():
            return self._prepare()

    def _prepare(self) -> Any:
        """Return what the algorithm needs to know about the grammar."""
        raise NotImplementedError

    def _fill(self, words: list[Terminal], budget: Budget) -> Chart:
        raise NotImplementedError

    def forest(self, tokens: Tokens) -> Forest:
        """Return all the parses, packed."""
        tokens = self._tokens(tokens)
        graph = self._graph(tokens, self._budget())
        return Forest(graph, lambda rules: self._build(rules, tokens), self._model.is_weighted())

    def parse(self, tokens: Tokens) -> Iterator[Tree]:
        """Return the trees, built one at a time. Under weights, the most probable is first."""
        return iter(self.forest(tokens))

    @collector_paused()
    def _graph(self, tokens: list[Terminal], budget: Budget) -> Hypergraph | None:
        chart = self._fill(self._words(tokens), budget)
        goal = chart.goal()
        return None if goal is None else Hypergraph(goal, chart.edges, budget)

    @collector_paused()
    def _recognize(self, words: list[Terminal]) -> bool:
        return self._fill(words, self._budget()).goal() is not None

    def _chosen(self, filters: Filters) -> frozenset[str]:
        if isinstance(filters, bool):
            return frozenset(self.FILTERS if filters else ())
        chosen = frozenset([filters] if isinstance(filters, str) else filters)
        for name in sorted(chosen.difference(self.FILTERS)):
            known = ", ".join(self.FILTERS) or "none"
            raise InputError(f"{type(self).__name__} has no filter {name!r}; it has {known}")
        return chosen
