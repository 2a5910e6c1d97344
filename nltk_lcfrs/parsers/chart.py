"""The base of the parsers that fill a chart and read a forest from it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Protocol, TypeVar

from nltk import Tree

from nltk_lcfrs.forest.forest import Forest
from nltk_lcfrs.forest.graph import Edge, Hypergraph
from nltk_lcfrs.grammars.rules import Terminal
from nltk_lcfrs.limits import Budget, collector_paused
from nltk_lcfrs.parsers.base import Tokens
from nltk_lcfrs.parsers.textbook import Filters, TextbookParser, print_trace
from nltk_lcfrs.steps import notation
from nltk_lcfrs.steps.deduction import ChartReader
from nltk_lcfrs.steps.steps import Steps

Reader = TypeVar("Reader", bound=ChartReader)
#: Fills a chart for some words, with some filters, and returns its reader.
Reading = Callable[[list[Terminal], frozenset[str], Budget], Reader]


class Chart(Protocol):
    """A filled chart, seen as a hypergraph."""

    def goal(self) -> Any:
        """Return the node of the start symbol over the whole input, or None."""

    def edges(self, node: Any) -> list[Edge]:
        """Return the ways in which a node was derived."""


class ChartParser(TextbookParser):
    def _fill(self, words: list[Terminal], budget: Budget) -> Chart:
        raise NotImplementedError

    def forest(self, tokens: Tokens) -> Forest:
        """Return all the parses, packed."""
        tokens = self._tokens(tokens)
        graph = self._traced_graph(tokens)
        return Forest(graph, lambda rules: self._build(rules, tokens), self._model.is_weighted())

    def parse(self, tokens: Tokens) -> Iterator[Tree]:
        """Return the trees, built one at a time. Under weights, the most probable is first."""
        return iter(self.forest(tokens))

    def _traced_graph(self, tokens: list[Terminal]) -> Hypergraph | None:
        if self._trace:
            print_trace(self.steps(tokens))
        return self._graph(tokens, self._budget())

    @collector_paused()
    def _graph(self, tokens: list[Terminal], budget: Budget) -> Hypergraph | None:
        chart = self._fill(self._words(tokens), budget)
        goal = chart.goal()
        return None if goal is None else Hypergraph(goal, chart.edges, budget)

    @collector_paused()
    def _recognize(self, words: list[Terminal]) -> bool:
        return self._fill(words, self._budget()).goal() is not None

    def steps(self, tokens: Tokens, *, filters: Filters = False) -> Steps:
        """Return each item of the chart, with its deduction rule and its antecedents.

        Without `filters` they are the textbook's. With some, a note says what each one saves.
        """
        return self._read(tokens, filters, self._unmerged())[0]

    def _unmerged(self) -> Reading[ChartReader]:
        """Return how to fill and read a chart in which each rule has items of its own."""
        raise NotImplementedError

    @collector_paused()
    def _read(
        self, tokens: Tokens, filters: Filters, reading: Reading[Reader]
    ) -> tuple[Steps, Reader]:
        words = self._words(self._tokens(tokens))
        chosen, budget = self._chosen(filters), self._budget()
        reader = reading(words, chosen, budget)
        steps = reader.steps(budget)
        notes = [] if reader.has_parse() else ["There is no parse."]
        saved = {}
        if chosen:
            total = reading(words, frozenset(), budget).count()
            notes.append(f"The filters leave {len(steps):,} of {total:,} items.")
            for name in filter(chosen.__contains__, self.FILTERS):
                saved[name] = total - reading(words, frozenset([name]), budget).count()
                notes.append(f"The {name} filter alone saves {saved[name]:,}.")
        shown = [notation.symbol(word) for word in words]
        return Steps(steps, reader.title, shown, reader.columns, notes, saved), reader
