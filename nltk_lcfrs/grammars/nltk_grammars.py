"""Making NLTK's own grammar objects, in time and memory that are linear in their size."""

from __future__ import annotations

from typing import Any

import nltk

_QUICK = 5_000_000


class LargeCFG(nltk.CFG):
    """Puts off NLTK's left-corner tables until one of NLTK's parsers asks for them.

    They may hold each pair of a nonterminal and a symbol, and our parsers have their own.
    """

    def __getattr__(self, name: str) -> Any:
        if "leftcorner" in name and "_leftcorners" not in vars(self):
            self.__dict__.update(vars(nltk.CFG(self.start(), self.productions())))
        return object.__getattribute__(self, name)


class LargePCFG(LargeCFG, nltk.PCFG):
    pass


def nltk_grammar(start: nltk.Nonterminal, productions: list[nltk.Production]) -> nltk.CFG:
    """Return a PCFG if the productions have probabilities, and else a CFG."""
    labels = len({production.lhs() for production in productions})
    is_large = labels * len(productions) > _QUICK
    if isinstance(productions[0], nltk.ProbabilisticProduction):
        kind = LargePCFG if is_large else nltk.PCFG
    else:
        kind = LargeCFG if is_large else nltk.CFG
    # PCFG's own constructor wants sums of 1, which the loss of useless rules may spoil.
    grammar = object.__new__(kind)
    nltk.CFG.__init__(grammar, start, productions, calculate_leftcorners=not is_large)
    return grammar
