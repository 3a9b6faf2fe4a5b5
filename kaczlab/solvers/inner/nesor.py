"""NE-SOR: whole cyclic sweeps of Kaczmarz steps (the paper's Algorithm 2.2)."""

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.core.run import SLICE, Run
from kaczlab.solvers.events import Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.inner.base import Approximation, Inner
from kaczlab.solvers.inner.projections import project, sweep_slices


class NeSor(Inner):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._slices = sweep_slices(run.A)
        self._quiet_sweeps = SLICE // (run.A.nonzeros + 1000)

    @property
    def step_cost(self) -> float:
        return costs.projection(self._A.row_length)

    def usable_cap(self, cap: int, tuned: bool) -> int:
        return -(-cap // self._A.m) * self._A.m

    def apply(
        self, v: Array, omega: float, cap: int, eta: float, visits: Array | None = None
    ) -> Steps[Approximation]:
        A = self._A
        z, u = np.zeros(A.n, A.dtype), np.zeros(A.m, A.dtype)
        observer = None if visits is None else self._run.observer
        sweeps = 0
        while sweeps * A.m < cap:
            sweeps += 1
            for order in self._slices:
                project(A.rows, A.inverse_norms2, order, v, omega, z, u)
                if observer:
                    observer.rows(order)
                if sweeps % (self._quiet_sweeps + 1) == 0:
                    yield self._run.progress()
            if eta and self.residual_of(v, z) <= eta:
                break
        if visits is not None:
            visits += sweeps
        return Approximation(z, sweeps * A.m)
