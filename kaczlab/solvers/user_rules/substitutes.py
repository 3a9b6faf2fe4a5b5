"""What a compiled rule calls in place of some NumPy functions.

Numba's own argmax, max and sum take one entry at a time, and would cost several times the rest of
a row step. These vectorise. Numba's Generator has no `choice`, and no `integers` with one bound.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import overload

from kaczlab.arrays import Array
from kaczlab.solvers.core.scalars import bits

# A rule may allocate. A bad index or a division by zero raises, as it does in Python.
CHECKED: Any = {"_nrt": True, "boundscheck": True, "error_model": "python"}


def _for_real_vectors(usual: Callable[..., Any], fast: Callable[..., Any], flags: Any) -> Any:
    def reduction(x: Array) -> Any:
        raise NotImplementedError  # only compiled code calls it

    @overload(reduction, jit_options=flags, strict=False)
    def _(x: Any) -> Any:
        is_vector = isinstance(x, types.Array) and x.ndim == 1
        return fast if is_vector and isinstance(x.dtype, types.Float) else lambda x: usual(x)

    return reduction


@njit(inline="always")
def _rank(value: float) -> Any:
    """An integer that sorts as the value does, with NaN above all, as NumPy's argmax has it."""
    size = bits(abs(value))
    return type(size)(-size) if value < 0 else size


def _argmax(x: Array) -> np.int64:
    """Two passes: find the maximum, then its first place."""
    if len(x) == 0:
        raise ValueError("attempt to get argmax of an empty sequence")
    top = _rank(x[0])
    for i in range(len(x)):
        top = max(top, _rank(x[i]))
    none = place = np.uint32(len(x))
    for i in range(len(x)):
        place = min(place, np.uint32(i) if _rank(x[i]) == top else none)
    return np.int64(place)


def _sum(x: Array) -> float:
    total = x.dtype.type(0)
    for i in range(len(x)):
        total += x[i]
    return total


argmax = _for_real_vectors(np.argmax, _argmax, {})
REDUCTIONS = {
    "argmax": argmax,
    "max": _for_real_vectors(np.max, lambda x: x[argmax(x)], {}),
    "sum": _for_real_vectors(np.sum, _sum, {"fastmath": {"reassoc"}}),
}


@njit
def integers(rng: Any, low: int, high: Any = None, size: Any = None, endpoint: bool = False) -> Any:
    if high is None:
        return rng.integers(0, low, size=size, endpoint=endpoint)
    return rng.integers(low, high, size=size, endpoint=endpoint)


def choice(rng: Any, a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
    raise NotImplementedError  # only compiled code calls it


@overload(choice, jit_options=CHECKED, strict=False)
def _choice(rng: Any, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
    """One draw, with or without probabilities, or several uniform ones."""
    single, uniform = (
        one is None or isinstance(one, types.NoneType | types.Omitted) for one in (size, p)
    )
    if isinstance(a, types.Array):
        return lambda rng, a, size=None, replace=True, p=None: a[
            choice(rng, len(a), size, replace, p)
        ]
    if single and uniform:
        return lambda rng, a, size=None, replace=True, p=None: rng.integers(0, a)
    if single:
        return lambda rng, a, size=None, replace=True, p=None: _weighted(rng, a, p)
    if uniform:
        return lambda rng, a, size=None, replace=True, p=None: _several(rng, a, size, replace)
    return None


@njit
def _weighted(rng: Any, count: int, p: Array) -> int:
    if len(p) != count:
        raise ValueError("a and p must have the same size")
    running, total, negative = np.empty(count), 0.0, False
    for i in range(count):
        total += p[i]
        running[i] = total
        negative |= p[i] < 0
    if negative or not abs(total - 1) < 1e-3:
        raise ValueError("probabilities must not be negative, and must sum to 1")
    return np.searchsorted(running, rng.random() * total, side="right")


@njit
def _several(rng: Any, count: int, size: int, replace: bool) -> Array:
    if replace:
        return rng.integers(0, count, size)
    if size > count:
        raise ValueError("cannot take a larger sample than the population without replacement")
    rows = np.arange(count)
    for k in range(size):  # the first steps of a shuffle
        other = rng.integers(k, count)
        rows[k], rows[other] = rows[other], rows[k]
    return rows[:size]


GENERATOR_METHODS = {"integers": integers, "choice": choice}
