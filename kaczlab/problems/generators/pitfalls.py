"""Matrices built to expose one weakness each."""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, kron

from kaczlab.problems.generators.rotations import random_matrix


def nearly_parallel(rows: int, cols: int, spread: float) -> csr_array:
    """Dense unit rows, each about ``spread`` radians away from one common direction."""
    rng = np.random.default_rng(2)
    A = 1 + spread * rng.standard_normal((rows, cols))
    return csr_array(A / np.linalg.norm(A, axis=1, keepdims=True))


def badly_scaled(rows: int, cols: int, decades: float) -> csr_array:
    """A well-conditioned matrix whose rows are given lengths from 1 down to 10^−decades."""
    A = random_matrix(rows, cols, density=min(1, 10 / min(rows, cols)), kappa=10, rank=0)
    lengths = np.random.default_rng(3).permutation(np.logspace(0, -decades, rows))
    return diags_array(lengths / np.sqrt(A.power(2).sum(axis=1))) @ A


def block_diagonal(blocks: int, size: int) -> csr_array:
    """Dense blocks of ``size`` rows and twice as many columns, so that AAᵀ is block diagonal."""
    A = kron(eye_array(blocks), csr_array(np.ones((size, 2 * size))), format="csr")
    A.data = np.random.default_rng(4).standard_normal(A.nnz)
    return A
