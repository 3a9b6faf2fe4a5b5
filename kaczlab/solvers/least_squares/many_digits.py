"""A⁺b by the normal equations, in decimal arithmetic with as many digits as they need.

This is for small problems that are too sensitive for double precision, such as long rows that
depend on each other. A multiply-add takes about a microsecond.
"""

from decimal import Context, Decimal, localcontext

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.events import Phase, Progress, Steps

_SPARE_DIGITS = 80


def precise_solution(A: Array, b: Array, damp: float, rows: Array, columns: Array) -> Steps[Array]:
    """`rows` and `columns` are independent, and as many as the rank. Damping needs neither."""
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
