"""Bai and Wu (2018): a random row among those nearly the farthest away. Algorithm 2.7.

Row i is at distance |sᵢ| / ‖αᵢ‖. The set U holds the rows whose squared distance is at least
halfway from the mean, ‖s‖² / ‖A‖_F², to the maximum. Within U, the probability goes as |sᵢ|².
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import inlined, kernel
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.core.scalars import abs2, bits, from_bits
from kaczlab.solvers.gram.cache import padded
from kaczlab.solvers.inner.relax import Reached, State, relax
from kaczlab.solvers.inner.rules.base import Rule

_GROUP = 64  # rows are weighed in groups, so that finding the drawn one skips most of them


@inlined
def bar_of(s: Array, weights: Array, norm2: float) -> float:
    """The least |sᵢ|² weightsᵢ in U, where weightsᵢ = ‖A‖_F² / ‖αᵢ‖²."""
    top = bits(abs2(s[0]) * weights[0])
    for i in range(len(s)):
        top = max(top, bits(abs2(s[i]) * weights[i]))
    farthest = from_bits(top)
    # Rounding could lift the mean above the maximum and leave U empty.
    return weights.dtype.type(min((farthest + norm2) / 2, farthest * (1 - 1e-6)))


@inlined
def _share(square: float, weight: float, bar: float) -> float:
    """|sᵢ|² if row i is in U, else a zero of the same precision."""
    return square if square * weight >= bar else square - square


@inlined
def _draw(choice: tuple[Array, Array, Array], s: Array, norm2: float, step: int) -> int:
    weights, uniforms, running = choice
    bar = bar_of(s, weights, norm2)
    size = np.uint64(len(s) // len(running))  # as a constant it is unrolled, not vectorised
    total = 0.0
    for group in range(np.uint64(len(running))):
        part = weights.dtype.type(0)
        for i in range(group * size, group * size + size):
            part += _share(abs2(s[i]), weights[i], bar)
        total += part
        running[group] = total
    draw, group = uniforms[step] * total, 0
    for g in range(len(running) - 1):
        group += running[g] <= draw
    left, chosen = draw - (running[group - 1] if group else 0.0), 0
    for i in range(group * _GROUP, (group + 1) * _GROUP):
        share = _share(abs2(s[i]), weights[i], bar)
        if share > 0:
            chosen, left = i, left - share
            if left < 0:
                break
    return chosen


@kernel
def _relax(choice: tuple[Array, ...], state: State, step: int, stop: int, norm2: float) -> Reached:
    return relax(_draw, choice, state, step, stop, norm2)


@kernel
def _bar(s: Array, weights: Array, norm2: float) -> float:
    return bar_of(s, weights, norm2)


def distance_weights(run: Run) -> Array:
    return run.A.inverse_norms2 * run.A.frobenius**2


class GreedyRandomized(Rule):
    random = True
    passes = 3
    relax = staticmethod(_relax)

    def __init__(self, run: Run, dtype: np.dtype) -> None:
        super().__init__(run, dtype)
        self._weights = padded(distance_weights(run), np.finfo(dtype).dtype)
        self._running = np.empty(len(self._weights) // _GROUP)

    def choice(self, first: int, count: int) -> tuple[Array, Array, Array]:
        return self._weights, self.run.rng.random(count), self._running

    def thresholds(self, s: Array) -> Array:
        weights = distance_weights(self.run)
        return np.sqrt(_bar(s, weights, float(np.vdot(s, s).real)) / weights)

    def odds(self, s: Array) -> Array:
        shares = np.where(abs(s) >= self.thresholds(s), abs(s) ** 2, 0.0)
        return shares / (shares.sum() or 1.0)
