"""Randomized extended Kaczmarz (Zouzias and Freris, SIAM J. Matrix Anal. Appl. 34, 2013).

From y = v, each step draws a column aⱼ and a row αᵢ by their squared norms:

    y −= (aⱼᴴy / ‖aⱼ‖²) aⱼ,    z += (vᵢ − yᵢ − αᵢᵀz) / ‖αᵢ‖² · ᾱᵢ.

y tends to the part of v outside the range of A, so z tends to A⁺v for any v.
"""

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Rows, add_row, row_dot
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.gram import costs
from kaczlab.solvers.inner.base import Inner, Walk
from kaczlab.solvers.inner.projections import count_visits
from kaczlab.solvers.inner.rules.randomized import WeightedDraws

Lines = tuple[Rows, Array, Array]  # of A or of Aᴴ: the rows, 1 / their squared norms, those drawn


@kernel
def _extended_steps(by_row: Lines, by_column: Lines, v: Array, y: Array, z: Array) -> None:
    (starts, columns, values), row_weights, rows_drawn = by_row
    (tops, members, conjugates), column_weights, columns_drawn = by_column
    for step in range(len(rows_drawn)):
        i, j = rows_drawn[step], columns_drawn[step]
        share = row_dot(tops, members, conjugates, j, y) * column_weights[j]
        add_row(tops, members, conjugates, j, -share, y)
        move = (v[i] - y[i] - row_dot(starts, columns, values, i, z)) * row_weights[i]
        add_row(starts, columns, values, i, move, z)


class Extended(Inner):
    """A column step and a row step count as one. As published, there is no ω."""

    random = True
    adaptive = False

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._sides = [(M, WeightedDraws(M.norms2)) for M in (run.A, run.A.adjoint)]

    @property
    def step_cost(self) -> float:
        return costs.projection(self._A.row_length) + costs.projection(self._A.adjoint.row_length)

    def walk(self, v: Array, z: Array, omega: float, visits: Array | None) -> Walk:
        y, rng = v.copy(), self._run.rng
        count = yield 0
        while True:
            by_row, by_column = (
                (M.rows, M.inverse_norms2, draws.draw(rng, count)) for M, draws in self._sides
            )
            _extended_steps(by_row, by_column, v, y, z)
            if visits is not None:
                count_visits(by_row[2], visits)
            count = yield count
