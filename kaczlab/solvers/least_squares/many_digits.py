"""A⁺b by the normal equations, in decimal arithmetic with as many digits as they need.

This is for small problems that are too sensitive for double precision, such as long rows that
depend on each other. `rcond` is no help there: it would drop the short rows.
The elimination is Gauss's, with no pivoting. A multiply-add takes about a microsecond.
"""

from decimal import Context, Decimal, localcontext

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.least_squares.rank import Rank

_SPARE_DIGITS = 80  # 16 for x, and 16 for each of four factors κ in two Gram matrices


def precise_solution(A: Array, b: Array, damp: float, rank: Rank) -> Steps[Array]:
    """Damping needs no rank."""
    (m, n), rows, columns = A.shape, rank.rows, rank.columns
    if A.dtype.kind == "c":
        real = np.block([[A.real, -A.imag], [A.imag, A.real]])
        doubled = Rank(np.append(rows, m + rows), np.append(columns, n + columns))
        parts = yield from precise_solution(real, np.append(b.real, b.imag), damp, doubled)
        return parts[:n] + 1j * parts[n:]
    sizes = np.log10(np.append(abs(A[A != 0]), [damp] if damp else []))
    context = Context(_SPARE_DIGITS + 4 * int(np.ptp(sizes)))
    steps = _solution(_decimals(A), _decimals(b), Decimal(damp), rows, columns)
    while True:
        with localcontext(context):  # which belongs to a thread, and so must not span an event
            try:
                event = next(steps)
            except StopIteration as end:
                return end.value.astype(float)
        yield event


def _solution(A: Array, b: Array, damp: Decimal, rows: Array, columns: Array) -> Steps[Array]:
    m, n = A.shape
    if damp and m >= n:
        return (yield from _solve_gram(A.T, damp, A.T @ b))
    if damp or len(rows) == m:
        return A.T @ (yield from _solve_gram(A, damp, b))
    y = yield from _solve_gram(A[:, columns].T, damp, A[:, columns].T @ b)
    if len(columns) == n:
        return y
    return A[rows].T @ (yield from _solve_gram(A[rows], damp, A[np.ix_(rows, columns)] @ y))


def _solve_gram(P: Array, damp: Decimal, v: Array) -> Steps[Array]:
    """(PPᵀ + damp² I)⁻¹v. Row k of U is formed and eliminated at once, with v as a last column."""
    size = len(P)
    U = np.zeros((size, size + 1), object)
    for k in range(size):
        U[k, k:size], U[k, size] = P[k:] @ P[k], v[k]
        U[k, k] += damp * damp
        U[k, k:] -= (U[:k, k] / U.diagonal()[:k]) @ U[:k, k:]
        yield Progress(Phase.FACTORISING, 1 - (1 - k / size) ** 2)
    y = U[:, size]
    for k in reversed(range(size)):
        y[k] = (y[k] - U[k, k + 1 : size] @ y[k + 1 :]) / U[k, k]
    return y


def _decimals(values: Array) -> Array:
    return np.asarray(np.frompyfunc(Decimal, 1, 1)(values))
