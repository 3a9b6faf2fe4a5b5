"""A⁺b in rational arithmetic, with no rounding at all."""

from fractions import Fraction

import numpy as np


def rational(values):
    return np.vectorize(Fraction, otypes=[object])(np.asarray(values, float))


def reduced(M):
    """The nonzero rows of the reduced row echelon form, and their pivot columns."""
    M, pivots = M.copy(), []
    for j in range(M.shape[1]):
        k = len(pivots)
        if found := [i for i in range(k, len(M)) if M[i, j]]:
            M[[k, found[0]]] = M[[found[0], k]]
            row = M[k] / M[k, j]
            M -= np.outer(M[:, j], row)
            M[k] = row
            pivots.append(j)
    return M[: len(pivots)], pivots


def solved(M, v):
    return reduced(np.column_stack([M, v]))[0][:, -1]


def shortest_fit(A, b, damp=0.0):
    """With A = CR of full rank, A⁺ = Rᵀ(RRᵀ)⁻¹(CᵀC)⁻¹Cᵀ."""
    n = np.shape(A)[1]
    if damp:
        A, b = np.vstack([A, damp * np.eye(n)]), np.append(b, np.zeros(n))
    A, b = rational(A), rational(b)
    R, pivots = reduced(A)
    if not pivots:
        return np.zeros(n)
    C = A[:, pivots]
    return (R.T @ solved(R @ R.T, solved(C.T @ C, C.T @ b))).astype(float)
