"""Small systems with known answers, and the real ones from the shared folder."""

import numpy as np
import scipy.linalg
import scipy.sparse as sp

import kaczlab
from kaczlab.solvers.methods import METHODS, Group, Outer

# Alone, NE-SOR and K carried are K alone.
DISTINCT = [name for name in METHODS if name not in ("ne-sor-alone", "k-carry-alone")]
SERIOUS = [name for name in DISTINCT if METHODS[name].group is not Group.DEMONSTRATION]
ALONE = [name for name in SERIOUS if METHODS[name].outer is Outer.ALONE]
ACCELERATED = [name for name in SERIOUS if name not in ALONE]
FIVE = [name for name, method in METHODS.items() if method.group is Group.PAPER]
SHAPES = {
    "tall": (40, 15, 15),
    "square": (25, 25, 25),
    "wide": (15, 40, 15),
    "tall, deficient": (40, 20, 9),
    "wide, deficient": (20, 40, 9),
}


def matrix(m, n, rank=None, *, kappa=10.0, kind=float, seed=0):
    """Dense, with singular values from 1 down to 1 / κ."""
    rng, rank = np.random.default_rng(seed), rank or min(m, n)
    U, V = (np.linalg.qr(gaussian(rng, (size, rank), kind))[0] for size in (m, n))
    return (U * np.geomspace(1, 1 / kappa, rank)) @ V.conj().T


def gradient(size, kind=float):
    """Differences on a square grid: tall, with one null vector, and with a sparse factor."""
    ahead = 1.0 if kind is float else np.exp(0.3j)
    step = sp.diags_array([-1.0, ahead], offsets=[0, 1], shape=(size - 1, size))
    line = sp.eye_array(size)
    return sp.vstack([sp.kron(step, line), sp.kron(line, step)], format="csr")


def gaussian(rng, shape, kind=float):
    real = rng.standard_normal(shape)
    return real if kind is float else real + 1j * rng.standard_normal(shape)


def consistent(A, seed=1):
    return A @ np.random.default_rng(seed).standard_normal(A.shape[1])


def real_system(name, seed=0):
    A = kaczlab.load(name).A
    return A, consistent(A, seed)


def residual(A, b, x):
    return np.linalg.norm(b - A @ x) / np.linalg.norm(b)


def error(A, b, x):
    """Against A⁺b."""
    exact = np.linalg.lstsq(A.toarray() if hasattr(A, "toarray") else A, b, rcond=1e-11)[0]
    return np.linalg.norm(x - exact) / np.linalg.norm(exact)


def null_part(A, x):
    """The share of x outside the row space. The rank is judged with rows of length 1."""
    rows = A / np.maximum(np.linalg.norm(A, axis=1, keepdims=True), 1e-300)
    null = scipy.linalg.null_space(rows, rcond=1e-11)
    return np.linalg.norm(null.conj().T @ x) / (np.linalg.norm(x) or 1)
