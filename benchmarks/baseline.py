"""The paper's five methods, as its pseudocode states them, with only the inner loops compiled.

`python -m benchmarks five` races Kaczlab against this, so it must stay plain. A is real, in CSR
form and has no zero row, and b is in its range.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.linalg import solve_triangular
from scipy.sparse import csr_array

from kaczlab.common.arrays import Array

norm = np.linalg.norm

ETA, RTOL, MAXITER = 0.1, 1e-6, 2000  # the paper's settings
CANDIDATES = np.linspace(0.1, 1.9, 19)  # of ω
RANDOM_TUNINGS = 10  # a random rule takes the medians of so many

Rows = tuple[Array, Array, Array]  # a CSR matrix: indptr, indices, data
Inner = Callable[[Array], tuple[Array, int]]  # v → z with Az ≈ v, and the steps taken


class Solution(NamedTuple):
    x: Array
    outer: int
    inner: int


def solve(A: csr_array, b: Array, method: str, seed: int = 0) -> Solution:
    """Tune ℓmax and ω on b, and run flexible AB-GMRES."""
    if method == "ne-sor":
        return _gmres(A, b, _tuned_ne_sor(A, b))
    return _gmres(A, b, _tuned_kaczmarz(A, b, method, np.random.default_rng(seed)))


def _gmres(A: csr_array, b: Array, inner: Inner) -> Solution:
    V, Z = np.empty((MAXITER + 1, A.shape[0])), np.empty((MAXITER, A.shape[1]))
    R, g = np.zeros((MAXITER + 1, MAXITER), order="F"), np.zeros(MAXITER + 1)
    cosines, sines = np.empty(MAXITER), np.empty(MAXITER)
    g[0], total = norm(b), 0
    V[0] = b / g[0]
    for k in range(1, MAXITER + 1):
        Z[k - 1], steps = inner(V[k - 1])
        total += steps
        V[k] = A @ Z[k - 1]
        _orthonormalise(V[: k + 1], R[:, k - 1])
        _rotate(R[: k + 1, k - 1], g, cosines, sines)
        if abs(g[k]) <= RTOL * norm(b):
            break
    return Solution(solve_triangular(R[:k, :k], g[:k]) @ Z[:k], k, total)


@njit
def _orthonormalise(V: Array, h: Array) -> None:
    """Modified Gram-Schmidt on the last row of V. The coefficients go to h."""
    w = V[-1]
    for i in range(len(V) - 1):
        h[i] = V[i] @ w
        for j in range(w.size):
            w[j] -= h[i] * V[i, j]
    h[len(V) - 1] = length = np.sqrt(w @ w)
    if length:
        w /= length


@njit
def _rotate(h: Array, g: Array, cosines: Array, sines: Array) -> None:
    """Givens rotations make the new column h triangular. The newest also acts on g."""
    last = h.size - 2
    for i in range(last + 1):
        if i == last:
            angle = np.arctan2(h[i + 1], h[i])
            cosines[i], sines[i] = np.cos(angle), np.sin(angle)
            g[i : i + 2] = cosines[i] * g[i], -sines[i] * g[i]
        above, below = h[i], h[i + 1]
        h[i] = cosines[i] * above + sines[i] * below
        h[i + 1] = cosines[i] * below - sines[i] * above


def _tuned_ne_sor(A: csr_array, b: Array) -> Inner:
    rows, squares = _rows(A), A.power(2).sum(axis=1)

    def swept(v: Array, omega: float, sweeps: int) -> Array:
        z = np.zeros(A.shape[1])
        for _ in range(sweeps):
            _sweep(rows, squares, v, z, omega)
        return z

    z, sweeps = np.zeros(A.shape[1]), 0
    while norm(b - A @ z) > ETA * norm(b):
        _sweep(rows, squares, b, z, 1.0)
        sweeps += 1
    omega = CANDIDATES[np.argmin([norm(b - A @ swept(b, one, sweeps)) for one in CANDIDATES])]
    return lambda v: (swept(v, omega, sweeps), sweeps * A.shape[0])


@njit
def _sweep(A: Rows, squares: Array, v: Array, z: Array, omega: float) -> None:
    starts, columns, values = A
    for i in range(v.size):
        product = 0.0
        for entry in range(starts[i], starts[i + 1]):
            product += values[entry] * z[columns[entry]]
        _add_row(A, i, omega * (v[i] - product) / squares[i], z)


def _tuned_kaczmarz(A: csr_array, b: Array, method: str, rng: np.random.Generator) -> Inner:
    rows, gram, squares = _rows(A), _rows(A @ A.T), A.power(2).sum(axis=1)
    choose, sums = _RULES[method], np.cumsum(squares)

    def iterate(v: Array, omega: float, most: int, eta: float) -> tuple[Array, int, float]:
        z, s = np.zeros(A.shape[1]), v.copy()
        steps = _project(choose, rows, gram, squares, sums, rng, z, s, omega, most, eta * norm(v))
        return z, steps, float(norm(s))

    def tune() -> tuple[int, float]:
        most = iterate(b, 1.0, np.iinfo(int).max, ETA)[1]
        return most, CANDIDATES[np.argmin([iterate(b, one, most, 0.0)[2] for one in CANDIDATES])]

    repeats = RANDOM_TUNINGS if method in ("rk", "grk") else 1
    most, omega = np.median([tune() for _ in range(repeats)], axis=0)
    return lambda v: iterate(v, omega, int(most), ETA)[:2]


@njit
def _project(
    choose: Callable[..., int],
    A: Rows,
    gram: Rows,
    squares: Array,
    sums: Array,
    rng: np.random.Generator,
    z: Array,
    s: Array,
    omega: float,
    most: int,
    tolerance: float,
) -> int:
    """Steps on z, and on its residual s through AAᵀ, until ‖s‖ ≤ tolerance. Returns how many."""
    for step in range(most):
        if np.sqrt(s @ s) <= tolerance:
            return step
        i = choose(step, s, squares, sums, rng)
        multiple = omega * s[i] / squares[i]
        _add_row(A, i, multiple, z)
        _add_row(gram, i, -multiple, s)
    return most


@njit(inline="always")
def _add_row(A: Rows, i: int, multiple: float, vector: Array) -> None:
    starts, columns, values = A
    for entry in range(starts[i], starts[i + 1]):
        vector[columns[entry]] += multiple * values[entry]


def _rows(A: csr_array) -> Rows:
    return A.indptr, A.indices, A.data


# The rules. `squares` holds each ‖αᵢ‖², and `sums` their running sums, which end in ‖A‖_F².


@njit
def _cyclic(step: int, s: Array, squares: Array, sums: Array, rng: np.random.Generator) -> int:
    return step % s.size


@njit
def _random(step: int, s: Array, squares: Array, sums: Array, rng: np.random.Generator) -> int:
    return int(np.searchsorted(sums, rng.random() * sums[-1]))


@njit
def _greedy(step: int, s: Array, squares: Array, sums: Array, rng: np.random.Generator) -> int:
    return int(np.argmax(np.abs(s)))


@njit
def _greedy_random(
    step: int, s: Array, squares: Array, sums: Array, rng: np.random.Generator
) -> int:
    distances = s * s / squares
    farthest = distances.max()
    threshold = min(farthest, (farthest + (s @ s) / sums[-1]) / 2)
    candidates = np.flatnonzero(distances >= threshold)
    weights = np.cumsum(s[candidates] ** 2)
    return candidates[np.searchsorted(weights, rng.random() * weights[-1])]


_RULES = {"k": _cyclic, "rk": _random, "grk": _greedy_random, "gk": _greedy}
