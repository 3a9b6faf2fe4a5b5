"""Tests of an iteration that keeps no residual: whether z is good enough, or has diverged."""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Matrix, Rows, norm, row_dot
from kaczlab.solvers.core.scalars import abs2

# ‖A⁺v‖ is at most κ times the distances to the hyperplanes, and no κ past this can be solved.
MOST_GROWTH = 1e16


class DivergenceError(ArithmeticError):
    """z has grown past any solution, after so many row steps."""

    def __init__(self, steps: int) -> None:
        self.steps = steps


class GrowthTest:
    def __init__(self, A: Matrix, v: Array) -> None:
        self._limit = MOST_GROWTH * norm(v * A.row_scale)

    def check(self, z: Array, steps: int) -> None:
        if not norm(z) <= self._limit:
            raise DivergenceError(steps)


@kernel
def _rows_to_exceed(rows: Rows, v: Array, z: Array, bound2: float, first: int) -> int:
    """How many rows, cyclically from `first`, show that ‖v − Az‖² > bound2; 0 if it is not."""
    starts, columns, values = rows
    total, i = 0.0, np.uint64(first)
    for count in range(1, len(v) + 1):
        total += abs2(v[i] - row_dot(starts, columns, values, i, z))
        if not total <= bound2:
            return count
        i = i + np.uint64(1) if i + np.uint64(1) < np.uint64(len(v)) else np.uint64(0)
    return 0


class ResidualTest:
    """‖v − Az‖ ≤ bound. Far from the bound a few rows refute that, and no more are read."""

    def __init__(self, A: Matrix, v: Array, bound: float) -> None:
        self._A, self._v, self._bound2 = A, v, bound * bound
        self._first = self.rows_read = 0

    def holds(self, z: Array) -> bool:
        count = _rows_to_exceed(self._A.rows, self._v, z, self._bound2, self._first)
        self.rows_read += count or self._A.m
        self._first = (self._first + count - 1) % self._A.m  # the row that decided may do so again
        return not count
