"""The density of AAᵀ: the paper's estimates (its Appendix A) and the actual count."""

from dataclasses import dataclass
from math import expm1, log1p

import numpy as np
from scipy.sparse import csr_array

from kaczlab.common.arrays import MatrixLike
from kaczlab.solvers.core.inputs import as_matrix
from kaczlab.solvers.core.run import SLICE
from kaczlab.solvers.core.system import exponent_of, times_power_of_two
from kaczlab.solvers.events import Phase, Progress, Steps, finish
from kaczlab.solvers.gram import costs

SAMPLED_FROM = 2e8  # multiply-adds in AAᵀ past which only a sample of its rows is counted


@dataclass(frozen=True)
class GramDensity:
    """The share of AAᵀ's entries that are not zero.

    `estimated` supposes that A's nonzeros lie at random, and `approximate` is that formula's
    limit for a sparse A. `actual` is counted, on a random sample of rows if `sampled`. Storing
    AAᵀ pays off, by the paper's operation counts, after `break_even` inner steps.
    """

    estimated: float
    approximate: float
    actual: float
    sampled: bool
    break_even: float


def gram_density(A: MatrixLike) -> GramDensity:
    """Estimate and count the density of AAᵀ, without ever holding all of it."""
    return finish(measure_density(A))


def measure_density(A: MatrixLike) -> Steps[GramDensity]:
    csr = as_matrix(A)
    m, n = csr.shape
    q = np.count_nonzero(csr.data) / m
    d = q / n
    actual, sampled = yield from _count(csr)
    return GramDensity(
        estimated=estimated_density(m, n, d),
        approximate=_density(m, -n * d * d, -q),
        actual=actual,
        sampled=sampled,
        break_even=costs.break_even(m, q, actual),
    )


def estimated_density(m: int, n: int, d: float) -> float:
    """The paper's estimate for an m × n matrix whose nonzeros, a share d, lie at random."""
    return _density(m, n * log1p(-d * d), n * log1p(-d)) if d < 1 else 1.0


def _density(m: int, log_apart: float, log_empty: float) -> float:
    """From the logarithms of the odds that two rows share no column, and that a row is empty."""
    return abs((1 - 1 / m) * expm1(log_apart) + expm1(log_empty) / m)


def _count(csr: csr_array) -> Steps[tuple[float, bool]]:
    m = csr.shape[0]
    values = times_power_of_two(np.ascontiguousarray(csr.data), -exponent_of(csr.data))
    csr = csr_array((values, csr.indices, csr.indptr), csr.shape)
    adjoint = csr.conj().T.tocsr()
    work = float((np.diff(adjoint.indptr).astype(float) ** 2).sum())
    rows = np.arange(m)
    if work > SAMPLED_FROM:
        count = min(m, max(int(m * SAMPLED_FROM / work), 200))
        rows = np.sort(np.random.default_rng(0).choice(m, count, replace=False))
    parts = np.array_split(rows, min(len(rows), 1 + int(work * len(rows) / m // SLICE)))
    entries = 0
    for done, part in enumerate(parts, start=1):
        entries += (csr[part] @ adjoint).count_nonzero()
        yield Progress(Phase.GRAM, done / len(parts))
    return float(entries / (len(rows) * m)), len(rows) < m
