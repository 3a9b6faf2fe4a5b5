"""A store of recent values that is bounded in bytes."""

from collections import OrderedDict
from collections.abc import Hashable
from threading import Lock
from typing import Any

import numpy as np

OVERHEAD = 100  # bytes, about what a small Python object takes


class Cache:
    """Drops the least recently used values once they weigh more than `capacity` together."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._total = 0
        self._lock = Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: object) -> None:
        size = weight(value, set())
        if size > self._capacity:
            return
        with self._lock:
            self._total += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while self._total > self._capacity:
                self._total -= self._entries.popitem(last=False)[1][1]


def weight(value: object, seen: set[int]) -> int:
    """The bytes in the arrays that a value holds through attributes and containers."""
    if id(value) in seen or callable(value):
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return OVERHEAD + value.nbytes
    if isinstance(value, str | bytes):
        return OVERHEAD + len(value)
    if isinstance(value, tuple | list):
        return OVERHEAD + sum(weight(part, seen) for part in value)
    parts = value if isinstance(value, dict) else getattr(value, "__dict__", {})
    return OVERHEAD + sum(weight(part, seen) for part in parts.values())
