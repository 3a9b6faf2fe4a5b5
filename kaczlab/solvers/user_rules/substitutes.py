"""What a compiled rule calls in place of some NumPy functions.

Numba's own argmax, max and sum take one entry at a time, and would cost several times the rest of
a row step. These vectorise. Numba's Generator has no `choice`, and no `integers` with one bound.

Numba lets us add a method to a type, but not replace one. So the substitutes have new names, and
the rule's code is given those names before it is compiled.
"""

from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np
from numba import extending, njit, types

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.scalars import bits

# A rule may allocate. A bad index or a division by zero raises, as it does in Python.
CHECKED: Any = {"_nrt": True, "boundscheck": True, "error_model": "python"}

overload_method: Any = extending.overload_method  # its stub leaves out the keywords

RENAMED = {name: f"kaczlab_{name}" for name in ("argmax", "max", "sum", "integers")}
NUMPY = ModuleType("numpy")  # what the rule sees as NumPy
NUMPY.__getattr__ = lambda name: getattr(np, name)  # type: ignore[method-assign]


def _is_missing(argument: Any) -> bool:
    return argument is None or isinstance(argument, types.NoneType | types.Omitted)


def _substitute(usual: Callable[..., Any], fast: Callable[..., Any], flags: Any) -> Any:
    """Both np.f(x) and x.f() take `fast` if x is a real vector."""

    def reduction(x: Array, axis: Any = None) -> Any:
        raise NotImplementedError  # only compiled code calls it

    quick = njit(**flags)(fast)

    def choose(x: Any, axis: Any = None) -> Any:
        if not _is_missing(axis):
            return lambda x, axis=None: usual(x, axis)
        if isinstance(x, types.Array) and x.ndim == 1 and isinstance(x.dtype, types.Float):
            return lambda x, axis=None: quick(x)
        return lambda x, axis=None: usual(x)

    extending.overload(reduction, strict=False)(choose)
    overload_method(types.Array, RENAMED[usual.__name__], strict=False)(choose)
    setattr(NUMPY, RENAMED[usual.__name__], reduction)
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


argmax = _substitute(np.argmax, _argmax, {})
_substitute(np.max, lambda x: x[argmax(x)], {})
_substitute(np.sum, _sum, {"fastmath": {"reassoc"}})


@overload_method(types.NumPyRandomGeneratorType, RENAMED["integers"], strict=False)
def _integers(rng: Any, low: Any, high: Any = None, size: Any = None, endpoint: Any = False) -> Any:
    if _is_missing(high):
        return lambda rng, low, high=None, size=None, endpoint=False: rng.integers(
            0, low, size=size, endpoint=endpoint
        )
    return lambda rng, low, high=None, size=None, endpoint=False: rng.integers(
        low, high, size=size, endpoint=endpoint
    )


@overload_method(types.NumPyRandomGeneratorType, "choice", jit_options=CHECKED, strict=False)
def _choice(rng: Any, a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
    """One draw, with or without probabilities, or several uniform ones."""
    single, uniform = _is_missing(size), _is_missing(p)
    if isinstance(a, types.Array):
        return lambda rng, a, size=None, replace=True, p=None: a[
            rng.choice(len(a), size, replace, p)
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
