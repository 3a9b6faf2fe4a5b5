"""The rank of a dense matrix, and its independent rows and columns, whatever their scaling.

A is balanced, and then factorised by QR with pivoted columns (Businger and Golub, 1965).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr, svdvals

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import EPS, is_even
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.least_squares.rounding import rounding_level

_QR_ERROR = 16 * EPS  # times √m: with a margin, what QR leaves of a column that depends on others
_NEAR = 10  # a pivot within this factor of the cutoff has about one correct digit
_GAP = 1e3  # between two pivots; those of a Hilbert matrix fall by at most about 100 at a time
_UNEVEN = 1e3  # the ratio of row lengths from which balancing may hide a row that is all rounding
_ALIKE = 64  # two scalings within this ratio show the same rank, given the margin in `_QR_ERROR`
_PASSES = 30  # of Sinkhorn's iteration, which has to be right only to a factor of 2


class Rank(NamedTuple):
    """As many independent rows and columns as the rank, each in rising order.

    The longer side's lines are chosen only where they are needed: not at full rank, and not for a
    plain matrix with no gap. Its first ones then stand for them.
    """

    rows: Array
    columns: Array
    condition: float = 1.0  # an estimate, for these lines of the balanced A
    near_rounding: bool = False  # whether a direction that counts is about as small as rounding
    gap: bool = True  # whether those that do not count are far smaller


def full_rank(A: Array) -> Rank:
    return Rank(np.arange(min(A.shape)), np.arange(min(A.shape)))


def numerical_rank(A: Array, precision: float) -> Steps[Rank]:
    """For A ≠ 0, whose entries were rounded with ε = `precision`."""
    if len(A) < A.shape[1]:
        rank = yield from _tall_rank(A.T, precision)
        rank = rank._replace(rows=rank.columns, columns=rank.rows)
    else:
        rank = yield from _tall_rank(A, precision)
    if rank.near_rounding or is_even(abs(A).max(axis=1) ** 2, _UNEVEN):
        return rank
    yield Progress(Phase.FACTORISING)
    values = svdvals(A * powers_of_two(abs(A).max(axis=0)), check_finite=False)
    level = rounding_level(A.shape, precision) * values[0]
    return rank._replace(near_rounding=values[len(rank.rows) - 1] <= level)


def _tall_rank(A: Array, precision: float) -> Steps[Rank]:
    """A rank that shows under any scaling cannot be rounding, so the larger one counts."""
    best, chosen = Rank(np.arange(0), np.arange(0)), A
    for balanced in _scalings(A):
        yield Progress(Phase.FACTORISING)
        R = balanced
        if len(R) > 1.2 * R.shape[1]:  # QR with no pivots is far faster
            R = qr(R, mode="raw", check_finite=False)[1]
        R, pivots = qr(R, mode="raw", pivoting=True, check_finite=False)[1:]
        sizes, cutoff = abs(R.diagonal()), _QR_ERROR * np.sqrt(len(A))
        if precision > EPS:  # there are too few digits for the margin that pivots need
            sizes, cutoff = svdvals(R, check_finite=False), rounding_level(A.shape, precision)
        count = np.count_nonzero(sizes > cutoff * sizes[0])
        if count > len(best.columns):
            chosen, condition = balanced, sizes[0] / sizes[count - 1]
            gap = sizes[count - 1] > _GAP * sizes[count:].max(initial=0.0)
            near = condition * cutoff * _NEAR > 1 or not (gap or precision > EPS)
            best = Rank(np.arange(count), np.sort(pivots[:count]), condition, near, gap)
        if count == A.shape[1] or (not best.gap and is_plain(A)):
            return best
    yield Progress(Phase.FACTORISING)
    pivots = qr(chosen[:, best.columns].T, mode="raw", pivoting=True, check_finite=False)[2]
    return best._replace(rows=np.sort(pivots[: len(best.columns)]))


def is_plain(A: Array) -> bool:
    """Whether A's scaling is too mild to matter where its singular values have no gap."""
    sizes = abs(A)
    return all(is_even(sizes.max(axis=axis) ** 2, _UNEVEN**2) for axis in (0, 1))


def powers_of_two(sizes: Array) -> Array:
    """What brings each size near 1, with no rounding."""
    return np.ldexp(1.0, -np.frexp(sizes)[1].clip(-1000, 1000))


def _scalings(A: Array) -> Iterator[Array]:
    """A balanced from one start, and from another if tiny entries make the outcome differ."""
    sizes = abs(A)
    rows = powers_of_two(sizes.max(axis=1))[:, None]
    balanced = _balanced(A * rows * powers_of_two((sizes * rows).max(axis=0)))
    yield balanced
    sizes = abs(balanced)
    if sizes.min() < np.sqrt(EPS) * sizes.max():
        other, nonzero = _balanced(_by_logarithms(A)), sizes > 0
        changes = abs(other[nonzero]) / sizes[nonzero]
        if not changes.max() <= _ALIKE * changes.min() or np.count_nonzero(other) > len(changes):
            yield other


def _by_logarithms(A: Array) -> Array:
    """The scaling of Curtis and Reid (1972): the least sum of log² |aᵢⱼ| over the nonzeros.

    It undoes any scaling of a sparse pattern, but a few tiny entries mislead it.
    """
    exponents, pattern = np.frexp(abs(A))[1], (A != 0).astype(float)
    counts = pattern.sum(axis=1).clip(1)
    shares, means = pattern / counts[:, None], exponents.sum(axis=1) / counts
    coupling = np.diag(pattern.sum(axis=0) + 1e-6) - pattern.T @ shares
    columns = np.linalg.solve(coupling, exponents.sum(axis=0) - means @ pattern)
    columns = columns.round().astype(np.int32)
    scaled = exponents - columns
    shifts = -columns - np.where(A != 0, scaled, scaled.min()).max(axis=1)[:, None]
    real = np.ldexp(A.real, shifts)
    return real + 1j * np.ldexp(A.imag, shifts) if A.dtype.kind == "c" else real


def _balanced(A: Array) -> Array:
    """A with rows of about one length and columns of about one length, by Sinkhorn's iteration."""
    squares, columns = abs(A) ** 2, np.ones(A.shape[1])
    squares[squares < 1e-290] = 0  # subnormal numbers are slow
    for _ in range(_PASSES):
        rows = _reciprocals(squares @ columns)
        columns = _reciprocals(rows @ squares)
    return A * powers_of_two(rows**-0.5)[:, None] * powers_of_two(columns**-0.5)


def _reciprocals(values: Array) -> Array:
    return 1 / np.where(values > 1e-280, values, 1.0)
