"""The systems that the benchmarks solve, and the yardstick, from the folder beside the checkout."""

import runpy
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csr_array

import kaczlab
from kaczlab.arrays import Array

SHARED = Path(__file__).resolve().parents[2] / "shared"
SIX = ("illc1850", "illc1850T", "Maragal_3", "Maragal_3T", "Maragal_4", "Maragal_4T")
FIVE = ("ne-sor", "k", "rk", "grk", "gk")
RTOL = 1e-6


def real_matrices() -> dict[str, Path]:
    return {path.stem: path for path in sorted((SHARED / "matrices").glob("*.m[at][tx]"))}


def hard_matrices() -> dict[str, csr_array]:
    """Linear programs, circuits and a power network, and two grids."""
    files = sorted(path for path in (SHARED / "hard").iterdir() if path.suffix != ".md")
    matrices = {path.name.split(".")[0].split("_")[0]: kaczlab.load(path).A for path in files}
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


def system(name: str, seed: int = 0) -> tuple[csr_array, Array]:
    """A without its empty rows and columns, transposed by a final T, and b = A·randn."""
    stem = name.removesuffix("T")
    A = kaczlab.load(real_matrices().get(stem, stem)).without_empty_lines().A
    A = A if stem == name else A.T.tocsr()
    return A, A @ np.random.default_rng(seed).standard_normal(A.shape[1])


def residual(A: csr_array, b: Array, x: Array) -> float:
    return float(np.linalg.norm(b - A @ x) / np.linalg.norm(b))


@cache
def yardstick() -> Callable[..., dict[str, Any]]:
    return runpy.run_path(str(SHARED / "tools" / "yardstick.py"))["solve"]
