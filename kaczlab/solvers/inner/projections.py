"""Kaczmarz's step taken straight on z, for when nobody needs the residual: 2q operations."""

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Matrix, Rows, add_row, row_dot
from kaczlab.solvers.core.run import SLICE


@kernel
def project(
    rows: Rows, inverse_norms2: Array, order: Array, v: Array, omega: float, z: Array, u: Array
) -> None:
    """Project z towards αᵢᵀz = vᵢ for each i in `order`. u gathers the moves: z gains Aᴴu."""
    starts, columns, values = rows
    for i in order:
        # z += ω (vᵢ − αᵢᵀz) / ‖αᵢ‖² · ᾱᵢ
        move = (v[i] - row_dot(starts, columns, values, i, z)) * (omega * inverse_norms2[i])
        add_row(starts, columns, values, i, move, z)
        u[i] += move


def sweep_slices(A: Matrix) -> list[Array]:
    """One sweep over the rows, cut into parts that each take a moment."""
    return np.array_split(np.arange(A.m, dtype=np.uint32), 1 + A.nonzeros // SLICE)
