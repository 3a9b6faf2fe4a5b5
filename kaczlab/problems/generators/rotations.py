"""Random sparse matrices with given singular values, made by plane rotations."""

import numpy as np
from scipy.sparse import csr_array, diags_array

from kaczlab.common.arrays import Array
from kaczlab.problems.problem import canonical

_SEED = 2006_10818  # the paper's number on arXiv
_DEEPEST = 40  # halvings of a row's weight; more would leave rows that are zero but for rounding


def effective_rank(rows: int, cols: int, rank: int) -> int:
    """The rank that a request gives: 0, and anything too large, mean full rank."""
    return min(rows, cols, rank or rows)


def random_matrix(rows: int, cols: int, density: float, kappa: float, rank: int) -> csr_array:
    """A matrix whose nonzero singular values fall geometrically from 1 to 1/κ."""
    exponents = np.linspace(0, 1, effective_rank(rows, cols, rank))
    return _with_singular_values(kappa**-exponents, rows, cols, density)


def randl(kappa: float) -> csr_array:
    """A matrix of the paper's RANDL kind: 5000 × 500, with 20 % nonzeros.

    The singular values are drawn uniformly from [1/κ, 1], and the extreme ones are set to 1 and
    1/κ. The paper does not state this distribution: it is inferred from its counts and errors.
    """
    values = np.sort(np.random.default_rng(_SEED).uniform(1 / kappa, 1, 500))[::-1]
    values[[0, -1]] = 1, 1 / kappa
    return _with_singular_values(values, 5000, 500, density=0.2)


def _with_singular_values(values: Array, rows: int, cols: int, density: float) -> csr_array:
    """Only orthogonal factors are applied to diag(values), so κ and the rank are exact.

    The density is at least about 1/rank, since no row or column is left empty.
    """
    rng, rank = np.random.default_rng(_SEED), values.size
    A = _spread(rows, rank, rng) @ diags_array(values) @ _spread(cols, rank, rng).T
    target = density * rows * cols
    while A.nnz < 0.995 * target:
        count = _batch(A, target)
        A = _rotations(rows, count, rng) @ A @ _rotations(cols, count, rng)
    return canonical(A[rng.permutation(rows)])


def _spread(size: int, rank: int, rng: np.random.Generator) -> csr_array:
    """Orthonormal columns that fill each row past ``rank`` by a 45° turn with an earlier row."""
    partner = np.concatenate([np.arange(rank), rng.integers(rank, size=size - rank)])
    family = np.bincount(partner)
    order = np.argsort(partner, kind="stable")
    # Every turn halves the square of the partner and hands the other half to the new row.
    halvings = np.empty(size)
    halvings[order] = np.arange(size) - np.repeat(np.cumsum(family) - family, family)
    halvings[:rank] = family - 1
    squares = 0.5 ** np.minimum(halvings, _DEEPEST)
    weights = np.sqrt(squares / np.bincount(partner, squares)[partner])
    return csr_array((weights, (np.arange(size), partner)), shape=(size, rank))


def _batch(A: csr_array, target: float) -> int:
    """How many rotations to apply at once: few enough to act as if drawn one by one."""
    m, n = A.shape
    fill_per_rotation = A.nnz * (2 / m + 2 / n) * (1 - A.nnz / (m * n))
    return max(1, int(min(0.8 * (target - A.nnz) / fill_per_rotation, min(m, n) / 12)))


def _rotations(size: int, count: int, rng: np.random.Generator) -> csr_array:
    """An orthogonal matrix that turns ``count`` disjoint planes by random angles."""
    count = min(count, size // 2)
    i, j = rng.choice(size, (2, count), replace=False)
    angle = rng.uniform(0, 2 * np.pi, count)
    diagonal = np.ones(size)
    diagonal[i] = diagonal[j] = np.cos(angle)
    every = np.arange(size)
    values = np.concatenate([diagonal, np.sin(angle), -np.sin(angle)])
    return csr_array((values, (np.concatenate([every, i, j]), np.concatenate([every, j, i]))))
