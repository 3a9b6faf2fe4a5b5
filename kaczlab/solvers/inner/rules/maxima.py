"""A tree of maxima over |s|², which finds the largest residual without reading all of s.

An entry of the lowest level is the maximum of `FAN` neighbours in s, and one of each level above
is the maximum of `FAN` neighbours below. The numbers are kept as their bits, which sort alike.
"""

from typing import TypeAlias

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import inlined
from kaczlab.solvers.core.scalars import abs2, bits

FAN = 16

Tree: TypeAlias = tuple[Array, Array]  # all levels in one array, and where each level starts


def empty_tree(length: int, dtype: np.dtype) -> Tree:
    """The tree of a zero s, whose length is a multiple of `FAN`. Its top level is one group."""
    sizes = [length]
    while len(sizes) == 1 or sizes[-1] > FAN:
        sizes.append(-(-sizes[-1] // FAN**2) * FAN)
    maxima = np.zeros(sum(sizes[1:]), f"i{np.finfo(dtype).dtype.itemsize}")
    return maxima, np.cumsum([0, *sizes[1:-1]], dtype=np.int64)


@inlined
def _maximum(maxima: Array, first: int) -> int:
    top = maxima[np.uint64(first)]
    for k in range(FAN):
        top = max(top, maxima[np.uint64(first + k)])
    return top


@inlined
def update(tree: Tree, s: Array, group: int) -> None:
    """Take in a change of s within this group of `FAN` neighbours."""
    maxima, levels = tree
    top = bits(abs2(s[np.uint64(group * FAN)]))
    for k in range(FAN):
        top = max(top, bits(abs2(s[np.uint64(group * FAN + k)])))
    for start in levels:
        if maxima[start + group] == top:
            break
        maxima[start + group] = top
        group //= FAN
        top = _maximum(maxima, start + group * FAN)


@inlined
def first_largest(tree: Tree, s: Array) -> int:
    """The first i with the largest |sᵢ|."""
    maxima, levels = tree
    top, place = _maximum(maxima, levels[-1]), 0
    for level in range(len(levels) - 1, -1, -1):
        while maxima[levels[level] + place] != top:
            place += 1
        place *= FAN
    best, top = place, bits(abs2(s[place]))
    for i in range(place + 1, place + FAN):
        if bits(abs2(s[i])) > top:
            best, top = i, bits(abs2(s[i]))
    return best
