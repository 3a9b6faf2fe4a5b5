"""Kaczmarz's step taken straight on z, for when nobody needs the residual: 2q operations."""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Matrix, Rows, add_row, row_dot
from kaczlab.solvers.core.run import SLICE, Run
from kaczlab.solvers.inner.base import Inner, Walk
from kaczlab.solvers.inner.rules.base import Rule


@kernel
def project(
    rows: Rows, inverse_norms2: Array, order: Array, v: Array, omega: float, z: Array, u: Array
) -> None:
    """Project z towards αᵢᵀz = vᵢ for each i in `order`. u gathers the moves: z gains Aᴴu."""
    starts, columns, values = rows
    for i in order:
        # z += ω (vᵢ − αᵢᵀz) / ‖αᵢ‖² · ᾱᵢ
        move = (v[i] - row_dot(starts, columns, values, i, z)) * (omega * inverse_norms2[i])
        add_row(starts, columns, values, i, move, z)
        u[i] += move


@kernel
def count_visits(order: Array, visits: Array) -> None:
    for i in order:
        visits[i] += 1


def sweep_slices(A: Matrix) -> list[Array]:
    """One sweep over the rows, cut into parts that each take a moment."""
    return np.array_split(np.arange(A.m, dtype=np.uint32), 1 + A.nonzeros // SLICE)


class Projections(Inner):
    """The steps of a rule that does not read the residual. They need no AAᵀ."""

    adaptive = False

    def __init__(self, run: Run, rule: Rule) -> None:
        super().__init__(run)
        self.rule, self.random = rule, rule.random
        self._moves = np.zeros(run.A.m, run.A.dtype)

    def walk(self, v: Array, z: Array, omega: float, visits: Array | None) -> Walk:
        A, observer = self._A, self._run.observer
        done, count = 0, (yield 0)
        while True:
            order = self.rule.order(done, count)
            project(A.rows, A.inverse_norms2, order, v, omega, z, self._moves)
            if visits is not None:
                count_visits(order, visits)
                if observer:
                    observer.rows(order)
            done += len(order)
            count = yield len(order)
            if self.rule.slow:
                count = yield self._run.progress()


class Sweeps(Projections):
    """Whole sweeps of a rule that visits each row once in m steps."""

    def __init__(self, run: Run, rule: type[Rule]) -> None:
        super().__init__(run, rule(run, run.A.dtype))
        self.sweeps = rule.sweeps

    def usable_cap(self, cap: int, tuned: bool) -> int:
        period = self.sweeps * self._A.m
        return -(-cap // period) * period
