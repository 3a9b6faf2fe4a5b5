"""The forecast of a sparse factor of PPᴴ: its entries, and the work to compute them.

The rows of P are ordered by COLAMD, which needs P alone, and the entries of each column of the
factor are then counted over the elimination tree.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import spilu

from kaczlab.arrays import Array
from kaczlab.solvers.core.compiling import kernel

_SHORT = 40  # a column of P with no more entries than this is never a long one


class Fill(NamedTuple):
    entries: float
    multiply_adds: float


def long_columns(lengths: Array, size: int) -> Array:
    """Which columns of P to keep out of PPᴴ, where each would fill a square of its length.

    Each adds a row to the matrix that is factorised, which at worst fills `size` entries.
    """
    long, most = lengths > max(_SHORT, 2 * size**0.5), size // 4
    if np.count_nonzero(long) > most:
        return lengths > np.sort(lengths[long])[-most - 1]
    return long


def forecast_fill(P: csr_array, long: Array, most_entries: float) -> Fill | None:
    """For the matrix that `SparseFactor` makes of P. None if the factor has too many entries."""
    members = _cliques(P, long)[elimination_order(P, long)]
    size, count = members.shape
    parents, marks, counts = np.full(size, -1), np.full(size, -1), np.zeros(size, np.int64)
    pattern = (members.indptr.astype(np.int64), members.indices.astype(np.int64))
    if not _count(pattern, np.full(count, -1), parents, marks, counts, float(most_entries)):
        return None
    return Fill(float(counts.sum()), float(np.square(counts, dtype=float).sum() / 2))


def elimination_order(P: csr_array, long: Array) -> Array:
    """The rows of P, and last the long columns, on which COLAMD would be slow."""
    size, count = P.shape
    kept = ~long
    if count > 4 * size:  # so would it be on many columns with one pattern
        pattern = csr_array((np.ones(P.nnz), P.indices, P.indptr), P.shape)
        keys = np.random.default_rng(0).random(size) @ pattern
        kept &= np.isin(np.arange(count), np.unique(keys, return_index=True)[1])
    places = _places(P if kept.all() else P[:, kept])
    return np.append(np.argsort(places), size + np.arange(np.count_nonzero(long)))


def _cliques(P: csr_array, long: Array) -> csr_array:
    """A pattern C for which CCᵀ is the pattern of the matrix to be factorised.

    A short column of P stays. A long one becomes a row, which shares one new column with each
    row in which it had an entry.
    """
    (size, count), columns = P.shape, P.indices.copy()
    linked = np.flatnonzero(long[columns])
    by_column = np.argsort(columns[linked], kind="stable")
    ends = np.bincount(columns[linked], minlength=count)[long].cumsum()
    columns[linked] = count + np.arange(len(linked))
    indices = np.concatenate([columns, count + by_column], dtype=np.int32)
    starts = np.concatenate([P.indptr, P.nnz + ends], dtype=np.int32)
    shape = (size + len(ends), count + len(linked))
    return csr_array((np.ones(len(indices), np.int8), indices, starts), shape)


def _places(P: csr_array) -> Array:
    """The place of each row in COLAMD's order.

    SciPy gives that order only with a factorisation. An incomplete one of [I 0; εPᵀ I] costs
    little, since it drops every ε.
    """
    size, whole = P.shape[0], sum(P.shape)
    starts = np.pad(P.indptr, (0, whole - size), "edge") + np.arange(whole + 1)
    below = np.ones(starts[-1], bool)
    below[starts[:-1]] = False
    rows = np.empty(starts[-1], np.int32)
    rows[below], rows[starts[:-1]] = size + P.indices, np.arange(whole)
    values = np.where(below, np.float32(1e-20), np.float32(1))
    lower = csc_array((values, rows, starts.astype(np.int32)), (whole, whole))
    options = {"Equil": False, "RowPerm": "NOROWPERM", "ILU_DropRule": "basic"}
    factor = spilu(lower, 0.5, 2, permc_spec="COLAMD", relax=1, panel_size=1, options=options)
    return factor.perm_c[:size].copy()


@kernel
def _count(
    pattern: tuple[Array, Array],
    firsts: Array,
    parents: Array,
    marks: Array,
    counts: Array,
    most: float,
) -> bool:
    """Row k of the factor holds the paths up the tree from the first member of each clique of k."""
    starts, cliques = pattern
    total = 0
    for k in range(len(counts)):
        marks[k] = k
        for position in range(starts[k], starts[k + 1]):
            if firsts[cliques[position]] < 0:
                firsts[cliques[position]] = k
            j = firsts[cliques[position]]
            while marks[j] != k:
                if parents[j] < 0:
                    parents[j] = k
                marks[j] = k
                counts[j] += 1
                total += 1
                j = parents[j]
        if total > most:
            return False
    return True
