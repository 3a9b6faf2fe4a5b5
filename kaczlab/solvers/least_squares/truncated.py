"""A⁺b with the singular values below a cutoff taken as zero, by products with A alone.

Golub and Kahan's bidiagonalisation AV = UB is the one in LSQR. The small problem By ≈ βe₁ is solved
with its own small singular values dropped (O'Leary and Simmons, SIAM J. Sci. Stat. Comput. 2,
1981). V is not stored: a second pass forms x = Vy. It converges fast where the singular values
have a gap around the cutoff.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy.linalg import eigh_tridiagonal, eigvalsh_tridiagonal, solve_banded

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import Matrix, norm
from kaczlab.solvers.core.run import SLICE, Run
from kaczlab.solvers.events import Phase, Progress, Steps

_FIRST_LOOK, _GROWTH = 12, 1.3  # y is computed after so many steps, and then ever more rarely
_MOST_WORK = 1e9  # multiply-adds to make the dropped vectors of B orthogonal, which cannot pause
_BACKWARD_ERROR = 1e-14


def truncated_solution(
    run: Run, rcond: float, damp: float, most_steps: int
) -> Steps[tuple[Array, bool]]:
    """x, and whether it has converged."""
    A, b, rtol = run.A, run.system.b, max(run.options.rtol, 1e-12)
    entries: list[float] = []  # α₁, β₂, α₂, …
    y, look, converged = np.zeros(0), _FIRST_LOOK, False
    pause = 1 + SLICE // (A.nonzeros + 50_000)
    for k, (_, alpha, beta) in enumerate(_bidiagonalisation(A, b)):
        if k >= look or not alpha:
            if not k:
                return np.zeros(A.n, A.dtype), True
            before, look = y, int(_GROWTH * k) + 4
            y, largest, dropped = _projected_solution(np.array(entries), rcond, damp)
            gradient = abs(alpha * entries[-1] * y[-1])  # the part of Aᴴr outside the span of V
            allowed = _BACKWARD_ERROR * largest * (1 + largest * norm(y))
            settled = norm(y - np.pad(before, (0, k - len(before)))) <= rtol * norm(y)
            small = gradient <= allowed + rtol * (rcond * largest) ** 2 * norm(y)
            converged = not alpha or (settled and small)
            if converged or k >= most_steps or k * dropped**2 > _MOST_WORK:
                break
        entries += [alpha, beta]
        if k % pause == 0:
            yield Progress(Phase.ITERATING)
    x = np.zeros(A.n, A.dtype)
    for k, (v, _, _) in enumerate(islice(_bidiagonalisation(A, b), len(y))):
        x += y[k] * v
        if k % pause == 0:
            yield Progress(Phase.ITERATING, k / len(y))
    run.inner += 2 * len(y) * A.m
    run.operations += 4 * len(y) * (A.nonzeros + A.m + A.n)
    return x * norm(b), converged


def _bidiagonalisation(A: Matrix, b: Array) -> Iterator[tuple[Array, float, float]]:
    """vₖ, αₖ and βₖ₊₁ for k = 1, 2, … After a zero, all are zero."""
    u, v, beta = b / norm(b), np.zeros(A.n, A.dtype), 0.0
    while True:
        v = A.adjoint_times(u) - beta * v
        v /= (alpha := norm(v)) or 1.0
        u = A.times(v) - alpha * u
        u /= (beta := norm(u)) or 1.0
        yield v, alpha, beta


def _projected_solution(entries: Array, rcond: float, damp: float) -> tuple[Array, float, int]:
    """y for a b of length 1, the largest singular value of B, and how many vectors were dropped.

    T = [0 B; Bᵀ 0] is tridiagonal with u and v interleaved, and has the eigenvalues ±σ. The real
    part of (T − iλ)⁻¹ has the factors σ / (σ² + λ²), where λ is the damping or is far below σ.
    """
    size, zeros = len(entries) + 1, np.zeros(len(entries) + 1)
    (largest,) = eigvalsh_tridiagonal(zeros, entries, "i", (size - 1, size - 1))
    cutoff = max(rcond, 1e-15) * largest
    dropped = eigh_tridiagonal(zeros, entries, select="v", select_range=(-cutoff, cutoff))[1]
    right = np.eye(1, size)[0] - dropped @ dropped[0]
    bands = [np.append(0, entries), zeros - 1j * max(damp, 1e-7 * cutoff), np.append(entries, 0)]
    z = solve_banded((1, 1), np.array(bands), right).real
    return (z - dropped @ (dropped.T @ z))[1::2].copy(), largest, dropped.shape[1]
