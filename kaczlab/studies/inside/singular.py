"""The singular value decomposition of a small A: its row space, and the error along its vectors."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg import norm
from scipy.sparse import csr_array

from kaczlab.common.arrays import Array

# The decomposition and the eigenvalues of AB each take about a second at these sizes.
MOST_ENTRIES = 2_500_000  # m·n
MOST_RANK = 1100  # min(m, n)
BANDS = 16


def why_no_decomposition(shape: tuple[int, int]) -> str:
    m, n = shape
    if m * n <= MOST_ENTRIES and min(m, n) <= MOST_RANK:
        return ""
    return (
        f"This needs the singular vectors of A, which are computed up to m·n = {MOST_ENTRIES:,} "
        f"and min(m, n) = {MOST_RANK:,}. This matrix is {m:,} × {n:,}."
    )


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A = U diag(`values`) Wᴴ, with the nonzero singular values only, largest first.

    The columns of W span the row space.
    """

    U: Array
    values: Array
    W: Array

    @property
    def rank(self) -> int:
        return len(self.values)

    @property
    def nullity(self) -> int:
        return len(self.W) - self.rank

    def shortest(self, b: Array) -> Array:
        """A⁺b."""
        return self.W @ (_along(self.U, b) / self.values)

    def outside_row_space(self, x: Array) -> float:
        """The length of x's part in the null space, over ‖x‖."""
        return _size(x - self.W @ _along(self.W, x)) / (_size(x) or 1.0)

    def null_vector(self) -> Array | None:
        """A unit vector that A takes to zero, the same every time."""
        if not self.nullity:
            return None
        vector = np.random.default_rng(0).standard_normal(len(self.W))
        for _ in range(2):  # the second pass removes the rounding of the first
            vector = vector - self.W @ _along(self.W, vector)
        return vector / norm(vector)

    @property
    def bands(self) -> list[slice]:
        """The singular values in groups of equal size."""
        edges = np.linspace(0, self.rank, min(BANDS, self.rank) + 1).round().astype(int).tolist()
        return [slice(*pair) for pair in pairwise(edges)]

    def by_band(self, x: Array) -> Array:
        """The length of x's part along the singular vectors of each band."""
        parts = _along(self.W, x)
        return np.array([_size(parts[band]) for band in self.bands])


def decompose(A: csr_array) -> Decomposition:
    # NumPy's SVD, unlike SciPy's, lets other threads run meanwhile.
    U, values, Wh = np.linalg.svd(A.toarray(), full_matrices=False)
    rank = int((values > values[0] * max(A.shape) * np.finfo(float).eps).sum())
    return Decomposition(U[:, :rank], values[:rank], Wh[:rank].conj().T)


def _along(basis: Array, x: Array) -> Array:
    return (x.conj() @ basis).conj()


def _size(x: Array) -> float:
    return float(norm(x, check_finite=False))
