"""A⁺b by dense QR factorisations, for any rank and any scaling of rows and columns.

Take as many independent rows I and columns J as the rank. Then y = A[:, J]⁺b fits best, and x is
the shortest solution of A[I, :] x = A[I, J] y. Both are problems of full rank in A's own entries.
Each is solved by Householder QR with sorted rows and pivoted columns, which is stable row by row,
and refined on its augmented system with residuals in twice the precision.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import norm, qr, solve_triangular

from kaczlab.arrays import Array
from kaczlab.solvers.core.matrix import is_even
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.least_squares.compensated import exact_residual
from kaczlab.solvers.least_squares.many_digits import precise_solution
from kaczlab.solvers.least_squares.rank import independent, powers_of_two

_EPS = float(np.finfo(float).eps)
_MOST_REFINEMENTS = 30
_UNEVEN = 100  # the ratio of row sizes from which QR pivots, which makes it several times slower
# Multiply-adds in decimal arithmetic that are spent on the last digits, and on a wrong answer.
_FOR_DIGITS, _FOR_AN_ANSWER = 3e4, 2e7


class Solution(NamedTuple):
    x: Array
    error: float  # an estimate, relative to x


def dense_solution(A: Array, b: Array, damp: float, rtol: float) -> Steps[Solution]:
    m, n = A.shape
    if A.dtype.kind == "c":
        real = np.block([[A.real, -A.imag], [A.imag, A.real]])
        parts, error = yield from dense_solution(real, np.append(b.real, b.imag), damp, rtol)
        return Solution(parts[:n] + 1j * parts[n:], error)
    rows, columns = (np.arange(0), np.arange(0)) if damp else (yield from independent(A))
    solution = yield from _damped(A, b, damp) if damp else _undamped(A, b, rows, columns)
    work = m * n * min(m, n)
    if work <= _FOR_AN_ANSWER and not solution.error <= (4 * _EPS if work <= _FOR_DIGITS else rtol):
        return Solution((yield from precise_solution(A, b, damp, rows, columns)), _EPS)
    return solution


def _damped(A: Array, b: Array, damp: float) -> Steps[Solution]:
    m, n = A.shape
    if m >= n:
        return _best_fit(np.vstack([A, damp * np.eye(n)]), np.append(b, np.zeros(n)))
    return _shortest(np.hstack([A, damp * np.eye(m)]), b, np.zeros(m), n)


def _undamped(A: Array, b: Array, rows: Array, columns: Array) -> Steps[Solution]:
    (m, n), rank = A.shape, len(rows)
    if rank == 0:
        return Solution(np.zeros(n), 0.0)
    if rank == m:
        return (yield from _shortest(A, b, np.zeros(m), n))
    y, error = yield from _best_fit(A[:, columns], b)
    if rank == n:
        return Solution(y, error)
    shared, zero = A[np.ix_(rows, columns)], np.zeros(rank)
    doubt = max(error, _EPS) * (abs(shared) @ abs(y))
    return (yield from _shortest(A[rows], exact_residual(zero, zero, shared, -y), doubt, n))


def _best_fit(A: Array, b: Array) -> Steps[Solution]:
    """For independent columns."""
    yield Progress(Phase.FACTORISING)
    return (yield from _Augmented(A).refined(b, np.zeros(A.shape[1]), slice(len(A), None)))


def _shortest(A: Array, b: Array, doubt: Array, count: int) -> Steps[Solution]:
    """The first `count` entries of A⁺b, for independent rows. Each bᵢ may be off by `doubt`."""
    yield Progress(Phase.FACTORISING)
    system, zero = _Augmented(A.T), np.zeros(A.shape[1])
    x, error = yield from system.refined(zero, b, slice(count))
    if error < np.inf:
        noise = doubt * np.random.default_rng(0).standard_normal(len(b))
        error += _share(system.solve(zero, noise)[:count], x)
    return Solution(x, error)


class _Augmented:
    """r + Ay = f and Aᵀr = g, for independent columns. A solution is r and y in one vector."""

    def __init__(self, A: Array) -> None:
        self._A = A
        # The lengths of the columns must not decide the order of the rows.
        scale = powers_of_two(abs(A * powers_of_two(abs(A).max(axis=1))[:, None]).max(axis=0))
        sizes = abs(A * scale).max(axis=1)
        order, uneven = np.argsort(-sizes, kind="stable"), not is_even(sizes**2, _UNEVEN)
        Q, R, *rest = qr(A[order] * scale, mode="economic", pivoting=uneven, check_finite=False)
        pivots = rest[0] if uneven else np.arange(len(scale))
        self._Q, self._R, self._pivots = Q[np.argsort(order)], R, pivots
        self._scale = scale[pivots]

    def solve(self, f: Array, g: Array) -> Array:
        Q, R, y = self._Q, self._R, np.empty(len(g))
        g = g[self._pivots] * self._scale
        part = Q.T @ f - solve_triangular(R, g, trans="T", check_finite=False)
        y[self._pivots] = solve_triangular(R, part, check_finite=False) * self._scale
        return np.append(f - Q @ part, y)

    def refined(self, f: Array, g: Array, wanted: slice) -> Steps[Solution]:
        """The error is the larger of the last two corrections, since one can be small by chance."""
        A, best = self._A, Solution(np.zeros(sum(self._A.shape))[wanted], np.inf)
        if not self._R.diagonal().all():
            return best
        whole, previous, fruitless = self.solve(f, g), np.inf, 0
        for _ in range(_MOST_REFINEMENTS):
            yield Progress(Phase.FACTORISING)
            r, y = np.split(whole, [len(A)])
            change = self.solve(exact_residual(f, r, A, y), exact_residual(g, 0 * g, A.T, r))
            whole = whole + change
            limit = np.append(_EPS**2 * (abs(A) @ abs(y)), 0 * y)  # of the residuals' precision
            latest = _share(abs(change[wanted]) + limit[wanted], whole[wanted])
            error, previous = max(latest, previous), latest
            fruitless = 0 if error < 0.5 * best.error else fruitless + 1
            best = Solution(whole[wanted], error) if error < best.error else best
            if error <= 4 * _EPS or fruitless == 3:
                break
        return best


def _share(part: Array, whole: Array) -> float:
    share = norm(part, check_finite=False) / (norm(whole, check_finite=False) or 1e-300)
    return float(share) if share < np.inf else np.inf
