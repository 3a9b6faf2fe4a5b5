"""A⁺b by dense factorisations, for any rank and any scaling of rows and columns.

Take as many independent rows I and columns J as the rank. Then y = A[:, J]⁺b fits best, and x is
the shortest solution of A[I, :] x = A[I, J] y. Both are problems of full rank in A's own entries.
The SVD gives x instead where `rcond` drops a singular value, and where they fall to rounding with
no gap, so that no choice of I and J stands for A.
"""

from functools import cached_property

import numpy as np
from scipy.linalg import svd, svdvals

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import EPS
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.least_squares.augmented import Augmented, Solution
from kaczlab.solvers.least_squares.compensated import exact_residual
from kaczlab.solvers.least_squares.many_digits import precise_solution
from kaczlab.solvers.least_squares.rank import Rank, full_rank, is_plain, numerical_rank
from kaczlab.solvers.least_squares.rounding import rounding_level

# Multiply-adds in decimal arithmetic, of about a microsecond each, that are spent: on any problem,
# on the last digits of one that is badly scaled, and on a wrong answer to such a one.
_FOR_ANY, _FOR_DIGITS, _FOR_AN_ANSWER = 2e3, 3e4, 2e7
_NEARLY_SINGULAR = 1e-6  # a change in x by the rounding of A, from which more digits mean nothing


class DenseSolver:
    """It keeps its factors for further right-hand sides. `factorise` comes first."""

    rank: Rank

    def __init__(self, A: Array, damp: float) -> None:
        self._A, self._damp = A, damp
        self._truncated: tuple[Array, Array] | None = None  # x = V(Ub)

    @property
    def name(self) -> str:
        return "a truncated SVD" if self._truncated else "dense QR"

    @property
    def deficient(self) -> bool:
        return len(self.rank.rows) < min(self._A.shape)

    def factorise(self, precision: float, rcond: float | None) -> Steps[None]:
        A, self.rank = self._A, full_rank(self._A)
        yield Progress(Phase.FACTORISING)
        if rcond:
            if (values := svdvals(A, check_finite=False))[-1] <= rcond * values[0]:
                yield from self._truncate(rcond)
        elif not self._damp:
            self.rank = yield from numerical_rank(A, precision)
            if not self.rank.gap and is_plain(A):
                yield from self._truncate(rounding_level(A.shape, precision))

    def solve(self, b: Array, rtol: float) -> Steps[Solution]:
        if self._truncated:
            return Solution(self._truncated[1] @ (self._truncated[0] @ b), 0.0)
        A, solution = self._A, (yield from self._by_qr(b))
        work = A.size * min(A.shape) * (8 if A.dtype.kind == "c" else 1)
        most = _FOR_ANY if self.limited_by_rounding(solution.error) else _FOR_AN_ANSWER
        if work <= most and not solution.error <= (4 * EPS if work <= _FOR_DIGITS else rtol):
            return Solution((yield from precise_solution(A, b, self._damp, self.rank)), EPS)
        return solution

    def limited_by_rounding(self, error: float) -> bool:
        """Whether an error in x is no more than the rounding of A's entries leaves open anyway."""
        sensitivity = EPS * self.rank.condition
        return sensitivity > _NEARLY_SINGULAR or (self.deficient and error <= 100 * sensitivity)

    def _truncate(self, rcond: float) -> Steps[None]:
        yield Progress(Phase.FACTORISING)
        U, values, V = svd(self._A, full_matrices=False, check_finite=False)
        kept = values[values > rcond * values[0]]
        gains = 1 / (kept + self._damp * (self._damp / kept))  # σ / (σ² + λ²)
        self._truncated = U[:, : len(kept)].conj().T, V[: len(kept)].conj().T * gains

    def _by_qr(self, b: Array) -> Steps[Solution]:
        (m, n), rows, columns = self._A.shape, self.rank.rows, self.rank.columns
        yield Progress(Phase.FACTORISING)
        if len(rows) == m and not (self._damp and m == n):
            return (yield from self._rows.shortest(b, np.zeros(m), n))
        y, error = yield from self._columns.best_fit(np.pad(b, (0, n if self._damp else 0)))
        if len(columns) == n:
            return Solution(y, error)
        block, zero = self._A.T[np.ix_(columns, rows)], np.zeros(len(rows))
        image = exact_residual(zero, zero, np.ascontiguousarray(block), -y)
        uncertainty = np.clip(error, EPS, 1) * (abs(y) @ abs(block))
        return (yield from self._rows.shortest(image, uncertainty, n))

    @cached_property
    def _columns(self) -> Augmented:
        return self._augmented(self._A[:, self.rank.columns])

    @cached_property
    def _rows(self) -> Augmented:
        return self._augmented(self._A[self.rank.rows].conj().T)

    def _augmented(self, lines: Array) -> Augmented:
        """Where the singular values fall to rounding with no gap, the cutoff decides x."""
        if self._damp:
            lines = np.vstack([lines, self._damp * np.eye(lines.shape[1])])
        return Augmented(
            lines, refine=self.rank.gap or EPS * self.rank.condition < _NEARLY_SINGULAR
        )
