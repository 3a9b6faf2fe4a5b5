"""Ansorge (1984): the row with the largest residual |sᵢ|. The paper's Algorithm 2.5."""

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.core.compiling import inlined, kernel
from kaczlab.solvers.core.scalars import abs2, bits
from kaczlab.solvers.inner.relax import Reached, State, relax
from kaczlab.solvers.inner.rules.base import Rule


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


class Greedy(Rule):
    relax = staticmethod(_relax)

    def choice(self, first: int, count: int) -> int:
        return 0  # the residual alone decides
