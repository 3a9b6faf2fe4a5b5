"""Waiting for other threads. On Windows, only a wait with a timeout lets Ctrl-C through."""

from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import TypeVar

T = TypeVar("T")
_TIMEOUT = 0.1


def as_they_end(futures: Iterable[Future[T]]) -> Iterator[Future[T]]:
    pending = set(futures)
    while pending:
        ended, pending = wait(pending, _TIMEOUT, FIRST_COMPLETED)
        yield from ended
