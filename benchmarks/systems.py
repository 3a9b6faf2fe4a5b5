"""The systems that the benchmarks solve."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csr_array

import kaczlab
from benchmarks.data import HARD, REAL, matrix_file
from kaczlab.common.arrays import Array

FIVE = ("ne-sor", "k", "rk", "grk", "gk")
RTOL = 1e-6


def hard_matrices() -> dict[str, csr_array]:
    """Linear programs, circuits and a power network, and two grids."""
    matrices = {name: kaczlab.load(matrix_file(name)).A for name in HARD}
    return matrices | {"gradient 300²": gradient(300), "convection 200²": stencil(200, 0.2)}


def gradient(size: int) -> csr_array:
    """The differences along the edges of a square grid."""
    line = sp.eye_array(size)
    differences = sp.eye_array(size - 1, size, k=1) - sp.eye_array(size - 1, size)
    return sp.vstack([sp.kron(differences, line), sp.kron(line, differences)], format="csr")


def stencil(size: int, wind: float = 0.0) -> csr_array:
    """Diffusion on a square grid by five points, with convection."""
    line = sp.diags_array([-1 - wind, 2.0, wind - 1], offsets=[-1, 0, 1], shape=(size, size))
    return csr_array(sp.kronsum(line, line))


def with_singular_values(values: Array, m: int, n: int) -> Array:
    """Full, with random singular vectors."""
    rng = np.random.default_rng(0)
    U, V = (np.linalg.qr(rng.standard_normal((size, len(values))))[0] for size in (m, n))
    return (U * values) @ V.T


def system(name: str, seed: int = 0) -> tuple[csr_array, Array]:
    """A without its empty rows and columns, transposed by a final T, and b = A·randn."""
    stem = name.removesuffix("T")
    A = kaczlab.load(matrix_file(stem) if stem in REAL else stem).without_empty_lines().A
    A = A if stem == name else A.T.tocsr()
    return A, A @ np.random.default_rng(seed).standard_normal(A.shape[1])


def residual(A: csr_array, b: Array, x: Array) -> float:
    return float(np.linalg.norm(b - A @ x) / np.linalg.norm(b))
