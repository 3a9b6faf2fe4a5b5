"""What `lstsq` makes and learns of A alone. All right-hand sides of a solve share it."""

from functools import cached_property

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.auto.factors import Factors, Kind
from kaczlab.solvers.core.matrix import Matrix
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Steps
from kaczlab.solvers.least_squares.damping import with_damping
from kaczlab.solvers.least_squares.dense import DenseSolver

_BAND = (1 / 30, 10)  # of the median length: columns within it are factorised as they are


class Shared:
    def __init__(self, run: Run) -> None:
        self.damp = run.system.damp(run.options.damp)
        self.A = with_damping(run.A, self.damp)
        self.factors = Factors(run, self.A, lambda: self.scaled, (Kind.DOUBLE, Kind.SPARSE))
        self.dense: DenseSolver | None = None
        self.null_space: Array | None = None  # a basis, once it is known
        self.many_null_vectors = False
        self.checked_rounding = 0.0  # the largest, in Aᴴr over ‖x‖, of a fit that was checked
        self.spent = 0.0  # ticks in iterations, beyond what dense QR takes once it has its factors
        self.above_cutoff = False  # whether no singular value was found that `rcond` drops
        self.second_system: dict[object, object] = {}  # what `auto` keeps between columns

    @cached_property
    def column_scale(self) -> Array:
        """It scales only the columns whose length is far from the median.

        Scaling changes which x is the shortest. If few columns are scaled, the factor that finds
        the fit can find the shortest x too.
        """
        scale = self.A.column_scale
        median = np.median(scale)
        return scale * np.clip(median / scale, *_BAND) / _BAND[1]

    @cached_property
    def scaled(self) -> Matrix:
        """The matrix whose Gram matrix is factorised."""
        A = self.A
        return A.with_columns_times(self.column_scale) if A.m > A.n else A.unit_rows

    def solve_normal_equations(self, v: Array) -> Steps[Array]:
        """Nearly (AᴴA)⁻¹v, by the factor of a tall A."""
        return self.column_scale * (yield from self.factors.solve(v * self.column_scale))
