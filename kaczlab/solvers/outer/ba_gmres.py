"""BA-GMRES with NR-SOR sweeps, which finds a least-squares solution for any b and any rank.

Morikuni and Hayami, SIAM J. Matrix Anal. Appl. 34 (2013) and 36 (2015). The solution is not
the shortest one unless the columns are independent.
"""

from functools import partial

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import Iterate, Run, known
from kaczlab.solvers.events import Phase, Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.inner.projections import project, sweep_slices
from kaczlab.solvers.outer.arnoldi import Arnoldi, steps_within

SWEEPS = 4
OMEGA = 1.0


class ColumnGmres:
    """GMRES on BAx = Bb from x = 0, where B is a few SOR sweeps on AᴴAx = Aᴴb."""

    def __init__(self, run: Run, b: Array, phase: Phase) -> None:
        self._run, self._A, self._b, self._phase = run, run.A, b, phase
        self._slices = sweep_slices(run.A.adjoint)
        self._zero = np.zeros(run.A.n, run.A.dtype)
        self._room = steps_within(run.options.memory // 4, run.A.n, run.A.dtype)
        self._start = self._zero
        self._arnoldi: Arnoldi | None = None
        self._rounding = 0.0  # where this cycle's estimate stops meaning anything
        self.iterate: Iterate = known(self._zero)

    @property
    def restarting(self) -> bool:
        """Whether the next step begins a new cycle."""
        arnoldi = self._arnoldi
        return arnoldi is None or arnoldi.ended or arnoldi.estimate <= self._rounding

    def step(self) -> Steps[None]:
        A = self._A
        if self.restarting:
            self._start = yield from self.iterate()
            self._arnoldi, self.iterate = None, known(self._start)
            r = yield from self._precondition(self._b - A.times(self._start))
            if norm(r) > 0:
                self._arnoldi = Arnoldi(r, self._room, self._phase)
                self._rounding = 1e-13 * norm(r)
        if arnoldi := self._arnoldi:
            yield from arnoldi.extend((yield from self._precondition(A.times(arnoldi.v))))
            self.iterate = partial(_combine, self._start, arnoldi, arnoldi.steps)
            q = A.adjoint.row_length
            self._run.operations += SWEEPS * A.n * costs.projection(q)
            self._run.operations += costs.outer_step(A.n, q, arnoldi.steps)

    def _precondition(self, r: Array) -> Steps[Array]:
        """Br. A sweep projects r off each column in turn: Kaczmarz on Aᴴr = 0. It overwrites r."""
        columns, u = self._A.adjoint, np.zeros_like(self._zero)
        for _ in range(SWEEPS):
            for order in self._slices:
                project(columns.rows, columns.inverse_norms2, order, self._zero, OMEGA, r, u)
                if len(self._slices) > 1:
                    yield self._run.progress()
        return -u


def _combine(start: Array, arnoldi: Arnoldi, steps: int) -> Steps[Array]:
    return start + (yield from arnoldi.combine(arnoldi.V, steps))
