"""Left corners, and what may stand before a word, as bit sets of nonterminals."""

from __future__ import annotations

from functools import cached_property

from nltk_lcfrs.grammars import graphs
from nltk_lcfrs.grammars.context_free import ContextFree


class Corners:
    """The left-corner relation of a grammar, which looks through nullable symbols.

    Each table is indexed by symbol. Where a word is asked for, None is the end of the input.
    """

    def __init__(self, grammar: ContextFree) -> None:
        self._grammar = grammar
        self.bit = [1 << symbol for symbol in range(len(grammar.labels))]
        self.bit += [0] * len(grammar.words)
        self.nullable = sum(self.bit[symbol] for symbol in grammar.nullable)
        #: LC: the symbols that a rule of each nonterminal may start with.
        self.children = self._edges(step=1)
        self._parents: list[set[int]] = [set() for _ in self.children]
        for parent, children in enumerate(self.children):
            for child in children:
                self._parents[child].add(parent)

    def _edges(self, step: int) -> list[set[int]]:
        edges: list[set[int]] = [set() for _ in range(self._grammar.size)]
        for production in self._grammar.productions:
            for symbol in production.rhs[::step]:
                edges[production.lhs].add(symbol)
                if symbol not in self._grammar.nullable:
                    break
        return edges

    def prepare(self) -> None:
        """Compute every table now, so that no sentence has to wait for one."""
        _ = self.below, self.above, self._before

    @cached_property
    def below(self) -> list[int]:
        """LC*: the nonterminals that each symbol may start with, itself included."""
        return graphs.gather_bits(self.children, self.bit)

    @cached_property
    def above(self) -> list[int]:
        """The nonterminals that may start with each symbol, itself included."""
        return graphs.gather_bits(self._parents, self.bit)

    @cached_property
    def _before(self) -> tuple[list[int], int]:
        nullable = self._grammar.nullable
        endings = graphs.gather_bits(self._edges(step=-1), self.bit)
        neighbours: set[tuple[int, int]] = set()
        for production in self._grammar.productions:
            previous: list[int] = []
            for symbol in production.rhs:
                neighbours.update((earlier, symbol) for earlier in previous if earlier >= 0)
                previous = [*previous, symbol] if symbol in nullable else [symbol]
        direct = [0] * self._grammar.size
        for earlier, symbol in neighbours:
            direct[symbol] |= endings[earlier]
        return graphs.gather_bits(self._parents, direct), endings[self._grammar.start]

    def before(self, word: int | None) -> int:
        """Return the nonterminals that `word` may follow: those with it in their Follow set."""
        before_symbol, before_end = self._before
        if word is None:
            return before_end
        return before_symbol[word]

    def openers(self, word: int | None) -> int:
        """Return the nonterminals worth looking for when `word` comes next."""
        starting = 0 if word is None else self.above[word]
        return starting | self.nullable & self.before(word) if self.nullable else starting
