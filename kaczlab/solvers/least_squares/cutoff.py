"""Noticing that an iteration has reached singular values that are to count as zero."""

from collections.abc import Callable

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import EPS, norm
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Steps
from kaczlab.solvers.least_squares.rounding import rounding_level
from kaczlab.solvers.least_squares.shared import Shared

_POWER_STEPS = 6  # of the power method, which then has ‖A‖ within a factor of about 2
_MARGIN = 100  # a random vector has under 2 % of its usual part along a direction once in 60


class BelowCutoff(Exception):
    """The iteration's x would rest on a singular value that is to be dropped."""


class Cutoff:
    """`share` of the largest singular value: `rcond`, the rounding of single precision, or 0.

    The iterations cannot resolve the rounding of double precision, so that needs no cutoff.
    """

    def __init__(self, run: Run, shared: Shared) -> None:
        self._run, self._shared, self._given = run, shared, run.options.rcond
        self.precision = run.system.precision if self._given is None else EPS
        single = self.precision > EPS and not shared.damp
        self.share = self._given or single * rounding_level((run.A.m, run.A.n), self.precision)

    def check_damping(self) -> None:
        """Damping hides the small singular values of A from the other checks."""
        if self.share and self._shared.damp:
            raise BelowCutoff

    def check_step(self, step: Array) -> None:
        """Rounding is relative to each entry, so it is also judged against the terms of Ax."""
        A, share = self._run.A, self.share
        image, least_norm = A.times(step), np.sqrt(max(A.norms2.max(), A.column_norms2.max()))
        if norm(image) < share * least_norm * norm(step) and (
            self._given or norm(image * A.row_scale) < share * norm(A.terms(step) * A.row_scale)
        ):
            raise BelowCutoff

    def check_matrix(self, solve: Callable[[Array], Steps[Array]]) -> Steps[None]:
        """One step can mix large and small singular values. For a random b, ‖A⁺b‖ ≈ ‖A⁺‖_F."""
        if not self._given or self._shared.above_cutoff:
            return
        A, rng = self._run.A, self._run.rng
        u = rng.standard_normal(A.m).astype(A.dtype)
        inverse_norm = norm((yield from solve(u)))
        for _ in range(_POWER_STEPS):
            u = A.times(A.adjoint_times(u / norm(u)))
        if _MARGIN * self.share * np.sqrt(norm(u)) * inverse_norm > 1:
            raise BelowCutoff
        self._shared.above_cutoff = True
