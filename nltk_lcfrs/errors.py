"""What can go wrong."""

from __future__ import annotations


class Error(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(Error, ValueError):
    """A grammar, tree, sentence or file that cannot be used, with its place where known.

    >>> print(InputError("one ')' too many", source="train.mrg", line=7))
    train.mrg, line 7: one ')' too many
    """

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.source = source
        self.line = line

    def at(self, source: str | None = None, line: int | None = None) -> InputError:
        """Fill in what the code that raised the error did not know about its place."""
        self.source = self.source or source
        self.line = self.line or line
        return self

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.source, f"line {self.line}" if self.line else None]))
        return f"{place}: {self.cause}" if place else self.cause


class UnknownWordError(InputError):
    """A sentence has a word, or a tag, that the grammar lacks."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """A name is neither a file nor a resource that we can find."""


class LimitError(Error):
    """A job is larger than a limit allows."""


class TimeLimitError(LimitError, TimeoutError):
    """A parser ran past its ``max_time``."""


class MemoryLimitError(LimitError, MemoryError):
    """A search needs more than its ``max_memory``."""
