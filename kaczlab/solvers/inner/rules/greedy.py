"""Ansorge (1984): the row with the largest residual |sᵢ|. The paper's Algorithm 2.5."""

from typing import Any

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import inlined, kernel
from kaczlab.solvers.core.scalars import abs2, bits
from kaczlab.solvers.gram.cache import Gram
from kaczlab.solvers.inner.relax import Reached, State, relax
from kaczlab.solvers.inner.rules.base import Rule
from kaczlab.solvers.inner.rules.maxima import FAN, Tree, empty_tree, first_largest, update

# In the time of a scan over so many residuals, the tree takes in one change, or finds its top.
_CHANGE, _SEARCH = 64, 1000


@inlined
def _largest(_: int, s: Array, norm2: float, step: int) -> np.uint32:
    """argmax |sᵢ|, as two passes that vectorise: find the maximum, then its first place."""
    top = bits(abs2(s[0]))
    for i in range(len(s)):
        top = max(top, bits(abs2(s[i])))
    none = place = np.uint32(len(s))
    for i in range(len(s)):
        place = min(place, np.uint32(i) if bits(abs2(s[i])) == top else none)
    return place if place < none else np.uint32(0)


@kernel
def _relax(choice: int, state: State, step: int, stop: int, norm2: float) -> Reached:
    return relax(_largest, choice, state, step, stop, norm2)


@inlined
def _largest_by_tree(choice: Any, s: Array, norm2: float, step: int) -> int:
    """The same row, at the cost of the entries that the previous step changed."""
    (tree, previous), (first, last, columns, _) = choice
    if previous[0] < 0:
        for group in range(len(s) // FAN):
            update(tree, s, group)
    else:
        done = -1
        for k in range(first[previous[0]], last[previous[0]]):
            group = columns[k] // FAN
            if group != done:
                update(tree, s, group)
                done = group
    previous[0] = first_largest(tree, s)
    return previous[0]


@kernel
def _relax_by_tree(choice: Any, state: State, step: int, stop: int, norm2: float) -> Reached:
    return relax(_largest_by_tree, (choice, state.stored), state, step, stop, norm2)


class Greedy(Rule):
    relax = staticmethod(_relax)
    _tree: Tree | None = None

    def adapt(self, gram: Gram) -> int:
        m = self.run.A.m
        work = int(_SEARCH + _CHANGE * gram.density * m)
        if gram.dense or work >= m:
            return m
        self.relax, self._tree = _relax_by_tree, empty_tree(gram.width, self.dtype)
        return work

    def choice(self, first: int, count: int) -> int | tuple[Tree, Array]:
        return 0 if self._tree is None else (self._tree, self._previous)

    def forget(self) -> None:
        self._previous = np.full(1, -1)  # the row of the last step
