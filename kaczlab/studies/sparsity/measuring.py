"""The nonzeros of A and AAᵀ: binned so that any size draws fast, and counted in three ways."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import connected_components

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.system import exponent_of, times_power_of_two
from kaczlab.solvers.gram.density import GramDensity, measure_density

BINS = 120
WORK = 30_000_000  # multiplications spent on the picture of AAᵀ; past that, its rows are sampled
# The cosine of two rows below which their product is only rounding. A generator that makes rows
# orthogonal by rotations leaves some tens of ε.
ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class Sparsity:
    """`pattern` and `gram_pattern` hold the share of nonzeros in each bin of A and of AAᵀ.

    The picture and `density.actual` count the entries of AAᵀ that are nonzero as computed.
    `meeting` is the share of the entries whose two rows have a column in common, and
    `significant` the share that is above rounding. `overlap` is the mean number of columns that
    two different rows have in common, if they have any. `column_lengths` counts the nonzeros of
    each column, and `blocks` the rows of each group that has no column in common with the rest.
    """

    shape: tuple[int, int]
    fill: float
    pattern: Array
    gram_pattern: Array
    density: GramDensity
    meeting: float
    significant: float
    overlap: float
    column_lengths: Array
    blocks: Array


@dataclass
class _Counts:
    """Entries in the rows of AAᵀ that have been formed. `shared` counts their common columns."""

    nonzero: int = 0
    significant: int = 0
    meeting: int = 0
    off_diagonal: int = 0
    shared: float = 0


def measure_sparsity(A: csr_array) -> Iterator[Sparsity | None]:
    """Yield None as a sign of life, and last the result."""
    m, n = A.shape
    ones = csr_array((np.ones(A.nnz, np.float32), A.indices, A.indptr), shape=A.shape)
    bands = np.split(np.arange(m), _edges(m)[1:-1])
    pattern = []
    for rows in bands:
        pattern.append(_shares(ones[rows[0] : rows[-1] + 1]))
        yield None
    gram_pattern, counts = yield from _gram(A, ones, bands)
    density = yield from _density(A)
    # The two may have sampled different rows, so the counts are scaled to agree with `actual`.
    share = density.actual / max(counts.nonzero, 1)
    yield Sparsity(
        shape=(m, n),
        fill=A.nnz / (m * n),
        pattern=np.array(pattern),
        gram_pattern=gram_pattern,
        density=density,
        meeting=min(1.0, share * counts.meeting),
        significant=share * counts.significant,
        overlap=counts.shared / max(counts.off_diagonal, 1),
        column_lengths=np.bincount(A.indices, minlength=n),
        blocks=_blocks(ones),
    )


def _density(A: csr_array) -> Generator[None, None, GramDensity]:
    steps = measure_density(A)
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value
        yield None


def _gram(
    A: csr_array, ones: csr_array, bands: list[Array]
) -> Generator[None, None, tuple[Array, _Counts]]:
    values = times_power_of_two(np.ascontiguousarray(A.data), -exponent_of(A.data))
    A = csr_array((values, A.indices, A.indptr), A.shape)
    adjoint, transposed = A.conj().T.tocsr(), ones.T.tocsr()
    norms, lengths = np.sqrt(abs(A).power(2).sum(axis=1)), np.diff(A.indptr)
    stride = int(np.sum(np.diff(transposed.indptr).astype(float) ** 2) // WORK) + 1
    picture, counts = [], _Counts()
    for band in bands:
        rows = band[::stride]
        products, common = A[rows] @ adjoint, ones[rows] @ transposed
        products.eliminate_zeros()
        sizes = np.repeat(norms[rows], np.diff(products.indptr)) * norms[products.indices]
        counts.nonzero += products.nnz
        counts.significant += int(np.count_nonzero(abs(products.data) > ROUNDING * sizes))
        counts.meeting += common.nnz
        counts.off_diagonal += common.nnz - int(np.count_nonzero(lengths[rows]))
        counts.shared += common.data.sum(dtype=float) - lengths[rows].sum()
        picture.append(_shares(products))
        yield None
    return np.array(picture), counts


def _blocks(ones: csr_array) -> Array:
    """From the graph that joins each row to the columns of its nonzeros."""
    m, n = ones.shape
    graph = block_array([[None, ones], [csr_array((n, m)), None]], format="csr")
    groups = connected_components(graph, directed=False)[1][:m]
    return np.unique(groups[np.diff(ones.indptr) > 0], return_counts=True)[1]


def _edges(length: int) -> Array:
    return np.linspace(0, length, min(length, BINS) + 1).astype(int)


def _shares(band: csr_array) -> Array:
    """The share of nonzeros in each bin of columns of a band of rows."""
    height, width = band.shape
    edges = _edges(width)
    return (np.histogram(band.indices, edges)[0] / (height * np.diff(edges))).astype(np.float32)
