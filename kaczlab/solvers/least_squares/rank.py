"""The rank of a dense matrix, and its independent rows and columns, whatever their scaling."""

import numpy as np
from scipy.linalg import qr

from kaczlab.arrays import Array
from kaczlab.solvers.events import Phase, Progress, Steps

_ROUNDING = 16 * float(np.finfo(float).eps)
_PASSES = 30


def independent(A: Array) -> Steps[tuple[Array, Array]]:
    """As many independent rows and columns as the rank, each in rising order.

    A rank that shows under any scaling cannot be rounding, so the larger of two counts. At full
    rank, the longer side's lines are not chosen: its first ones are returned.
    """
    if len(A) < A.shape[1]:
        return (yield from independent(A.T))[::-1]
    columns, balanced = np.arange(0), A
    for start in (_by_maxima, _by_logarithms):
        yield Progress(Phase.FACTORISING)
        candidate = _balanced(start(A))
        R = qr(candidate, mode="raw", check_finite=False)[1]  # far faster than with pivots
        R, pivots = qr(R, mode="raw", pivoting=True, check_finite=False)[1:]
        diagonal = abs(R.diagonal())
        rank = np.count_nonzero(diagonal > _ROUNDING * np.sqrt(len(A)) * diagonal[0])
        if rank > len(columns):
            columns, balanced = np.sort(pivots[:rank]), candidate
        if rank in (0, A.shape[1]):
            return np.arange(rank), columns
    yield Progress(Phase.FACTORISING)
    pivots = qr(balanced[:, columns].T, mode="raw", pivoting=True, check_finite=False)[2]
    return np.sort(pivots[: len(columns)]), columns


def powers_of_two(sizes: Array) -> Array:
    """What brings each size near 1, with no rounding."""
    return np.ldexp(1.0, -np.frexp(sizes)[1].clip(-1000, 1000))


def _by_maxima(A: Array) -> Array:
    A = A * powers_of_two(abs(A).max(axis=1))[:, None]
    return A * powers_of_two(abs(A).max(axis=0))


def _by_logarithms(A: Array) -> Array:
    """The scaling of Curtis and Reid: the least sum of log² |aᵢⱼ| over the nonzeros.

    It undoes any scaling of a sparse pattern, but a few tiny entries mislead it.
    """
    mantissas, exponents = np.frexp(A)
    pattern = (A != 0).astype(float)
    counts = pattern.sum(axis=1).clip(1)
    shares, means = pattern / counts[:, None], exponents.sum(axis=1) / counts
    coupling = np.diag(pattern.sum(axis=0) + 1e-6) - pattern.T @ shares
    columns = np.linalg.solve(coupling, exponents.sum(axis=0) - means @ pattern)
    exponents = exponents - columns.round().astype(int)
    largest = np.where(A != 0, exponents, exponents.min()).max(axis=1)
    return np.ldexp(mantissas, exponents - largest[:, None])


def _balanced(A: Array) -> Array:
    """A with rows of about one length and columns of about one length, by Sinkhorn's iteration."""
    squares, columns = A * A, np.ones(A.shape[1])
    for _ in range(_PASSES):
        rows = _reciprocals(squares @ columns)
        columns = _reciprocals(rows @ squares)
    return A * powers_of_two(rows**-0.5)[:, None] * powers_of_two(columns**-0.5)


def _reciprocals(values: Array) -> Array:
    return 1 / np.where(values > 1e-280, values, 1.0)
