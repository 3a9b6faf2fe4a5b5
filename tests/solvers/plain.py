"""The paper's inner iterations, slowly and on dense matrices, to hold the kernels against."""

import numpy as np


def norms2(A):
    return (abs(A) ** 2).sum(axis=1)


def cyclic(A, s, step, rng):
    return step % len(s)


def symmetric(A, s, step, rng):
    place = step % (2 * len(s))
    return min(place, 2 * len(s) - 1 - place)


def greedy(A, s, step, rng):
    return np.argmax(abs(s))


def drawn(weights, rng):
    return np.searchsorted(np.cumsum(weights) / weights.sum(), rng.random(), side="right")


def randomized(A, s, step, rng):
    return drawn(norms2(A), rng)


def candidates(A, s):
    """GRK's set U."""
    squares = abs(s) ** 2
    epsilon = (max(squares / norms2(A)) / squares.sum() + 1 / norms2(A).sum()) / 2
    return squares >= epsilon * squares.sum() * norms2(A)


def greedy_randomized(A, s, step, rng):
    return drawn(abs(s) ** 2 * candidates(A, s), rng)


def sampled(A, s, step, rng):
    rows = rng.integers(len(s), size=16, dtype=np.uint32)
    return rows[np.argmax(abs(s[rows]))]


def kaczmarz(A, v, pick, omega, cap, eta, rng=None):
    """z, and the rows in the order visited."""
    z, rows = np.zeros(A.shape[1], A.dtype), []
    while len(rows) < cap and np.linalg.norm(s := v - A @ z) > eta:
        i = pick(A, s, len(rows), rng)
        z += omega * s[i] / norms2(A)[i] * A[i].conj()
        rows.append(i)
    return z, rows


def greedy_block(A, v, omega, cap):
    z, steps = np.zeros(A.shape[1], A.dtype), 0
    while steps < cap:
        s = v - A @ z
        g = s * candidates(A, s)
        direction = A.conj().T @ g
        z += omega * np.vdot(g, s) / np.vdot(direction, direction) * direction
        steps += np.count_nonzero(g)
    return z, steps


def column_sweeps(A, r, sweeps):
    """NR-SOR with ω = 1."""
    z, r = np.zeros(A.shape[1], A.dtype), r.copy()
    for j in list(range(A.shape[1])) * sweeps:
        move = np.vdot(A[:, j], r) / np.vdot(A[:, j], A[:, j])
        z[j] += move
        r -= move * A[:, j]
    return z


def blocks(m, size, sweeps, rng):
    """Each sweep in new random blocks."""
    return [
        part for _ in range(sweeps) for part in np.split(rng.permutation(m), range(size, m, size))
    ]


def least_error(A, v, omega, blocks, momentum):
    """ω times the step that minimises the true error along the mean of the projections."""
    z, exact, p = np.zeros(A.shape[1], A.dtype), np.linalg.pinv(A) @ v, None
    for rows in blocks:
        d = A[rows].conj().T @ ((v - A @ z)[rows] / norms2(A)[rows])
        p = d - p * np.vdot(p, d) / np.vdot(p, p) if momentum and p is not None else d
        z += omega * p * np.vdot(p, exact - z) / np.vdot(p, p)
    return z


def extended(A, v, steps, rng):
    rows, columns = ([drawn(norms2(M), rng) for _ in range(steps)] for M in (A, A.T))
    y, z = v.copy(), np.zeros(A.shape[1], A.dtype)
    for i, j in zip(rows, columns, strict=True):
        y -= np.vdot(A[:, j], y) / np.vdot(A[:, j], A[:, j]) * A[:, j]
        z += (v[i] - y[i] - A[i] @ z) / norms2(A)[i] * A[i].conj()
    return z
