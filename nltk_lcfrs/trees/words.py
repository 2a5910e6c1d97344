"""Words that know their place in the sentence."""

from __future__ import annotations

from collections.abc import Iterable

Span = tuple[int, int]


class Word(str):
    """A leaf of a discontinuous tree. It compares as the plain string does."""

    position: int

    def __new__(cls, text: str, position: int) -> Word:
        word = super().__new__(cls, text)
        word.position = position
        return word

    def __reduce__(self) -> tuple[type[Word], tuple[str, int]]:
        return Word, (str(self), self.position)


def blocks(positions: Iterable[int]) -> tuple[Span, ...]:
    """Group positions into unbroken spans.

    >>> blocks([4, 0, 1])
    ((0, 2), (4, 5))
    """
    spans: list[Span] = []
    for position in sorted(positions):
        start = spans.pop()[0] if spans and spans[-1][1] == position else position
        spans.append((start, position + 1))
    return tuple(spans)
