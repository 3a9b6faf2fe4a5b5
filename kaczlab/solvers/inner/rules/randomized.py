"""Strohmer and Vershynin (2009): row i with probability ‖αᵢ‖² / ‖A‖_F². Algorithm 2.6."""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.inner.rules.base import ListedRule


@kernel
def _invert(cumulative: Array, guide: Array, uniforms: Array, out: Array) -> None:
    """The first row whose cumulative probability passes each number. `guide` starts the search."""
    for step in range(len(out)):
        i = guide[np.uint64(uniforms[step] * len(guide))]
        while cumulative[i] <= uniforms[step]:
            i += np.uint32(1)
        out[step] = i


class WeightedDraws:
    """Indices with probabilities proportional to `weights`, by Chen and Asau's guide table."""

    def __init__(self, weights: Array) -> None:
        cumulative = np.cumsum(weights)
        self.cumulative = cumulative / cumulative[-1]
        slots = 1 << min(8 * len(weights), 1 << 18).bit_length()  # a power of two divides exactly
        marks = np.arange(slots) / slots
        self._guide = np.searchsorted(self.cumulative, marks, side="right").astype(np.uint32)

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        order = np.empty(count, np.uint32)
        _invert(self.cumulative, self._guide, rng.random(count), order)
        return order


class Randomized(ListedRule):
    random = True

    def __init__(self, run: Run, dtype: np.dtype) -> None:
        super().__init__(run, dtype)
        self._rows = WeightedDraws(run.A.norms2)

    def order(self, first: int, count: int) -> Array:
        return self._rows.draw(self.run.rng, count)

    def odds(self, s: Array) -> Array:
        return np.diff(self._rows.cumulative, prepend=0.0)
