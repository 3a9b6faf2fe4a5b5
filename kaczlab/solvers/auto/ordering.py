"""The order in which to eliminate the rows of P, so that the factor of PPᴴ stays sparse.

It is COLAMD's (Davis, Gilbert, Larimore and Ng, ACM TOMS 30, 2004), which needs P alone.
"""

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import spilu

from kaczlab.common.arrays import Array

_SHORT = 40  # entries. The square that such a column fills costs less than a row of the factor


def long_columns(lengths: Array, size: int) -> Array:
    """Which columns of P to keep out of PPᴴ, where each would fill a square of its length.

    Each adds a row to the matrix that is factorised, which at worst fills `size` entries.
    """
    long, most = lengths > max(_SHORT, 2 * size**0.5), size // 4
    if np.count_nonzero(long) > most:
        return lengths > np.sort(lengths[long])[-most - 1]
    return long


def elimination_order(P: csr_array, long: Array) -> Array:
    """COLAMD is not shown the columns that cause no fill of their own, since they slow it."""
    size, count = P.shape
    kept = ~long & (np.bincount(P.indices, minlength=count) > 1)
    if count > 4 * size:  # of the columns with one pattern, one is enough
        pattern = csr_array((np.ones(P.nnz), P.indices, P.indptr), P.shape)
        keys = np.random.default_rng(0).random(size) @ pattern
        kept &= np.isin(np.arange(count), np.unique(keys, return_index=True)[1])
    return np.argsort(_places(P if kept.all() else P[:, kept]))


def _places(P: csr_array) -> Array:
    """The place of each row in COLAMD's order, in which each subtree's rows are consecutive.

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
