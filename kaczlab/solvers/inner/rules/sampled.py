"""Sampled greedy: the largest |sᵢ| among β rows drawn uniformly, with replacement.

β = 1 is a random rule, and a large β approaches GK.
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import inlined, kernel
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.core.scalars import abs2
from kaczlab.solvers.inner.relax import Reached, State, relax
from kaczlab.solvers.inner.rules.base import Rule


@inlined
def _best_drawn(drawn: Array, s: Array, norm2: float, step: int) -> int:
    best = drawn[step, 0]
    top = abs2(s[best])
    for k in range(drawn.shape[1]):
        i = drawn[step, k]
        best, top = (i, abs2(s[i])) if abs2(s[i]) > top else (best, top)
    return best


@kernel
def _relax(drawn: Array, state: State, step: int, stop: int, norm2: float) -> Reached:
    return relax(_best_drawn, drawn, state, step, stop, norm2)


class Sampled(Rule):
    random = True
    relax = staticmethod(_relax)

    def __init__(self, run: Run, dtype: np.dtype) -> None:
        super().__init__(run, dtype)
        self.draws = min(run.options.sample, 32 * run.A.m)  # by then every row is drawn

    def choice(self, first: int, count: int) -> Array:
        return self.run.rng.integers(self.run.A.m, size=(count, self.draws), dtype=np.uint32)

    def odds(self, s: Array) -> Array:
        _, level_of, ties = np.unique(abs(s), return_inverse=True, return_counts=True)
        none_larger = (np.cumsum(ties) / len(s)) ** self.draws
        return (np.diff(none_larger, prepend=0.0) / ties)[level_of]
