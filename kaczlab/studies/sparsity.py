"""The patterns of A and AAᵀ, binned so that any size draws fast, and the cost of AAᵀ."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from kaczlab.arrays import Array
from kaczlab.solvers.gram.density import GramDensity, measure_density
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.result import Result
from kaczlab.studies.formatting import count, listing
from kaczlab.studies.methods import LABELS

BINS = 120
WORK = 30_000_000  # multiplications spent on the picture of AAᵀ; past that, its rows are sampled


@dataclass(frozen=True, eq=False)
class Sparsity:
    """`pattern` and `gram_pattern` hold the share of nonzeros in each bin of A and of AAᵀ."""

    shape: tuple[int, int]
    fill: float
    pattern: Array
    gram_pattern: Array
    density: GramDensity


def measure_sparsity(A: csr_array) -> Iterator[Sparsity | None]:
    """Yield None as a sign of life, and last the result."""
    m, n = A.shape
    ones = csr_array((np.ones(A.nnz, bool), A.indices, A.indptr), shape=A.shape)
    bands = np.split(np.arange(m), _edges(m)[1:-1])
    pattern = []
    for rows in bands:
        pattern.append(_shares(ones[rows[0] : rows[-1] + 1]))
        yield None
    gram_pattern = yield from _gram_pattern(ones, bands)
    steps = measure_density(A)
    try:
        while True:
            next(steps)
            yield None
    except StopIteration as end:
        yield Sparsity((m, n), A.nnz / (m * n), np.array(pattern), gram_pattern, end.value)


def payoff(density: GramDensity, results: dict[str, Result]) -> str:
    """One sentence on whether storing AAᵀ paid off for the methods that used it."""
    if not np.isfinite(density.break_even):
        return "Storing AAᵀ never pays here: a step through it costs no less than one without."
    price = f"Storing AAᵀ pays after {count(np.ceil(density.break_even))} inner steps"
    users = {LABELS[name]: result.inner for name, result in results.items() if _uses_gram(name)}
    paid = [name for name, inner in users.items() if inner >= density.break_even]
    lost = [name for name in users if name not in paid]
    if paid and lost:
        return f"{price}: it paid off for {listing(paid)}, but not for {listing(lost)}."
    if paid:
        least = count(min(users.values()))
        return f"{price}: it paid off for {listing(paid)}, which took at least {least}."
    if lost:
        most = count(max(users.values()))
        return f"{price}: it did not pay for {listing(lost)}, which took at most {most}."
    return f"{price}."


def _uses_gram(name: str) -> bool:
    return name in METHODS and METHODS[name].uses_gram


def _gram_pattern(ones: csr_array, bands: list[Array]) -> Generator[None, None, Array]:
    transposed = ones.T.tocsr()
    work = float(np.sum(np.diff(transposed.indptr).astype(float) ** 2))
    stride = int(work // WORK) + 1
    picture = []
    for rows in bands:
        picture.append(_shares(ones[rows[::stride]] @ transposed))
        yield None
    return np.array(picture)


def _edges(length: int) -> Array:
    return np.linspace(0, length, min(length, BINS) + 1).astype(int)


def _shares(band: csr_array) -> Array:
    """The share of nonzeros in each bin of columns of a band of rows."""
    height, width = band.shape
    edges = _edges(width)
    return (np.histogram(band.indices, edges)[0] / (height * np.diff(edges))).astype(np.float32)
