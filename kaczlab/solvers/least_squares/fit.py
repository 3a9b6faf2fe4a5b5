"""A least-squares problem, an approximation to its solution, and how far that is from exact.

A small ‖Aᴴr‖ / ‖Aᴴb‖ proves little: a few long rows make ‖Aᴴb‖ so large that it hides the others.
Here Aᴴr = 0 must hold against its own terms |A|ᴴ|r|, or else r = 0 row by row. And r is updated,
never recomputed from x, since the rounding in a long row of b − Ax would hide the short rows too.
The pair (r, x) then solves [I A; Aᴴ 0] (r, x) = (b, 0) with a small backward error, in the sense of
Björck (BIT 31, 1991).
"""

from functools import cached_property

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import Matrix, norm

_GROWTH = 1e4  # of |A||x| over b. A larger x is no excuse for a larger r: it may have diverged


class Fit:
    """`error` is the backward error, which the iterations drive down to `goal`."""

    def __init__(self, A: Matrix, b: Array, x: Array, goal: float) -> None:
        self.A, self.b, self.goal = A, b, goal
        self._start = x
        self._set(x, b - A.times(x) if x.any() else b)

    @property
    def acceptable(self) -> bool:
        """Rounding may stop an iteration a little short of the goal."""
        return self.error <= 100 * self.goal

    @property
    def consistent(self) -> bool:
        return self.misfit <= 100 * self.goal

    def move(self, step: Array) -> None:
        """A long step from an acceptable x is rounding that has grown, and is not taken."""
        if not self.acceptable or norm(step) <= norm(self.x):
            self._set(self.x + step, self.r - self.A.times(step))

    def explains(self, x: Array) -> bool:
        """Whether b − Ax is r, as far as rounding allows."""
        gap = self.b - self.A.times(x) - self.r
        return norm(gap * self.A.row_scale) <= 1000 * self.goal * self.size

    @cached_property
    def _given(self) -> Array:
        """The sizes of the terms in b − Ax at the start."""
        return abs(self.b) + self.A.terms(self._start) if self._start.any() else abs(self.b)

    def _set(self, x: Array, r: Array) -> None:
        A = self.A
        self.x, self.r, self.gradient = x, r, A.adjoint_times(r)
        self.terms = A.adjoint_terms(r)
        # The gradient has to cancel with the columns as they are, and also scaled to length 1.
        plain, scaled = norm(self.terms) or 1.0, norm(self.terms * A.column_scale) or 1.0
        self.weights = np.maximum(1 / plain, A.column_scale / scaled)
        self.cancellation = norm(self.gradient * self.weights)
        given = norm(self._given * A.row_scale)
        self.size = (
            given + min(norm(A.terms(x) * A.row_scale), _GROWTH * given) if x.any() else given
        )
        self.misfit = norm(r * A.row_scale) / (self.size or 1.0)
        self.error = min(self.cancellation, self.misfit)
