"""Fast drop-in parsers for NLTK, with discontinuous constituents."""

from nltk_lcfrs.errors import Error
from nltk_lcfrs.trees.tree import DiscontinuousTree

__all__ = [
    "DiscontinuousTree",
    "Error",
]
