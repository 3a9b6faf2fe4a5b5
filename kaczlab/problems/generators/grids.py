"""Matrices that live on a square grid."""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, kron, kronsum, vstack


def incidence(size: int, shortcuts: int) -> csr_array:
    """A row per edge, with −1 and +1 at its ends: a grid of streets, and random shortcuts."""
    rng = np.random.default_rng(1)
    path = eye_array(size - 1, size, k=1) - eye_array(size - 1, size)
    nodes = eye_array(size * size, format="csr")
    start = rng.integers(size * size, size=shortcuts)
    end = (start + rng.integers(1, size * size, size=shortcuts)) % (size * size)
    streets = [kron(eye_array(size), path), kron(path, eye_array(size))]
    return vstack([*streets, nodes[end] - nodes[start]], format="csr")


def convection_diffusion(size: int, wind: float) -> csr_array:
    """h² times −Δu + wind·(∂u/∂x + ∂u/∂y) on the unit square, by upwind differences."""
    drift = wind / (size + 1)
    line = diags_array([-1 - drift, 2 + drift, -1], offsets=[-1, 0, 1], shape=(size, size))
    return kronsum(line, line, format="csr")
