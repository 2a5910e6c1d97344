"""Many sentences at once, on joblib."""

from __future__ import annotations

import dataclasses
import functools
import pickle
import warnings
from collections.abc import Callable, Iterable, Iterator, Sized
from typing import Any, TypeVar

import joblib
from tqdm import tqdm

from nltk_lcfrs.errors import Error, InputError
from nltk_lcfrs.limits import LIMITS

Sentence = TypeVar("Sentence")
Result = TypeVar("Result")


def map_sentences(
    work: Callable[[Any, Sentence], Result], parser: Any, sentences: Iterable[Sentence], n_jobs: int
) -> Iterator[Result]:
    """Yield ``work(parser, sentence)`` in order, as the results come in."""
    if not n_jobs:
        raise InputError("n_jobs is a number of workers, or -1 for one on each core")
    failures: list[Error] = []
    shipment = _Shipment(parser)

    def tasks() -> Iterator[Any]:
        # joblib reads ahead, and would drop the sentences before one that cannot be read.
        try:
            for sentence in sentences:
                yield joblib.delayed(_attempt)(work, shipment, sentence)
        except Error as error:
            failures.append(error)

    results = joblib.Parallel(n_jobs, return_as="generator", prefer=parser._prefer)(tasks())
    total = len(sentences) if isinstance(sentences, Sized) else None
    try:
        with tqdm(total=total, unit=" sentences", disable=None, delay=1, leave=False) as bar:
            for result in results:
                if isinstance(result, Error):
                    raise result
                bar.update()
                yield result
    finally:
        with warnings.catch_warnings():
            # Stopping early is no mistake here.
            warnings.filterwarnings("ignore", module="joblib")
            results.close()
    if failures:
        raise failures[0]


def _attempt(work: Callable[..., Result], shipment: _Shipment, sentence: Any) -> Result | Error:
    try:
        return work(shipment.parser, sentence)
    except Error as error:
        return error


class _Shipment:
    """A parser that is pickled once, and unpickled and prepared once in each worker."""

    def __init__(self, parser: Any) -> None:
        self.parser = parser

    @functools.cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps((self.parser, dataclasses.asdict(LIMITS)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (self._pickled,)


@functools.lru_cache(maxsize=1)
def _unpack(pickled: bytes) -> _Shipment:
    parser, limits = pickle.loads(pickled)
    for name, value in limits.items():
        setattr(LIMITS, name, value)
    return _Shipment(parser)
