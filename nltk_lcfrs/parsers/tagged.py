"""Sentences as a tagger gives them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from nltk import Nonterminal

from nltk_lcfrs.errors import InputError
from nltk_lcfrs.parsers.base import token_list

#: A word with a tag, or with weighted tags: a mapping, pairs, or one of NLTK's distributions.
TaggedToken = tuple[str, Any]

_EXPECTED = "expected (word, tag) or (word, {tag: weight, ...})"


def weighted_tags(tagged: Iterable[TaggedToken]) -> tuple[list[str], list[dict[str, float]]]:
    """Return the words, and the weight of each of their tags.

    >>> weighted_tags([("owls", "N"), ("hoot", [("V", 0.9), ("N", 0.1)])])
    (['owls', 'hoot'], [{'N': 1.0}, {'V': 0.9, 'N': 0.1}])
    """
    if isinstance(tagged, str) or not isinstance(tagged, Iterable):
        raise InputError(f"expected a list of (word, tag) pairs, not {type(tagged).__name__}")
    words, choices = [], []
    for position, token in enumerate(tagged):
        if not isinstance(token, tuple | list) or len(token) != 2:
            raise InputError(f"token {position} is {token!r}; {_EXPECTED}")
        try:
            choices.append(_weights(token[1]))
        except InputError as error:
            raise InputError(f"token {position}, {token[0]!r}: {error}") from None
        words.append(token[0])
    return token_list(words), choices


def _weights(tags: Any) -> dict[str, float]:
    if isinstance(tags, str | Nonterminal):
        return {str(tags): 1.0}
    if hasattr(tags, "samples"):
        tags = {tag: tags.prob(tag) for tag in tags.samples()}
    try:
        pairs = list(tags.items() if isinstance(tags, Mapping) else tags)
        weights = {str(tag): weight for tag, weight in pairs}
    except (TypeError, ValueError):
        raise InputError(f"{_EXPECTED}, not the tag {tags!r}") from None
    for tag, weight in weights.items():
        if not isinstance(weight, Real) or not 0 <= float(weight) <= 1:
            raise InputError(f"the weight of {tag} is {weight!r}, not a number from 0 to 1")
    if not any(weights.values()):
        raise InputError("no tag has a weight above 0")
    return {tag: float(weight) for tag, weight in weights.items() if weight}
