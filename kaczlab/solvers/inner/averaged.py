"""Averaged block Kaczmarz (Necoara, SIAM J. Matrix Anal. Appl. 40, 2019), with its adaptive step.

On a block J of rows, with s = v − Az and gᵢ = sᵢ / ‖αᵢ‖², the projections add up to d = A_Jᴴ g, and

    z += ω (gᴴs / ‖d‖²) d.

As gᴴs = dᴴ(z* − z), ω = 1 gives the least error along d. Each sweep cuts the rows into new random
blocks of β.
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import inlined, kernel
from kaczlab.solvers.core.matrix import Rows, add_row, row_dot
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.core.scalars import abs2
from kaczlab.solvers.inner.base import Inner, Walk
from kaczlab.solvers.inner.projections import count_visits

# Where ‖d‖² is below this share of gᴴs, the rows contradict each other and d is mostly rounding.
CANCELLED = 1e-12


@inlined
def add_projections(
    rows: Rows, weights: Array, block: Array, v: Array, z: Array, d: Array
) -> float:
    """d += A_Jᴴ g. Returns gᴴs."""
    starts, columns, values = rows
    gain = 0.0
    for i in block:
        s = v[i] - row_dot(starts, columns, values, i, z)
        add_row(starts, columns, values, i, s * weights[i], d)
        gain += abs2(s) * weights[i]
    return gain


@kernel
def _averaged_steps(
    rows: Rows, weights: Array, order: Array, size: int, omega: float, vectors: tuple[Array, ...]
) -> None:
    """d is and stays zero. Where the blocks are sparse, only their columns are touched."""
    starts, columns, values = rows
    v, z, d, moves = vectors
    for first in range(0, len(order), size):
        block = order[first : first + size]
        gain, length2 = add_projections(rows, weights, block, v, z, d), 0.0
        if size * len(values) >= len(z) * len(v):
            for j in range(len(z)):
                length2 += abs2(d[j])
            step = omega * gain / length2 if length2 > CANCELLED * gain else 0.0
            for j in range(len(z)):
                z[j] += step * d[j]
                d[j] = 0
            continue
        for i in block:  # a column that is met again adds nothing, as d is cleared
            for k in range(starts[i], starts[i + 1]):
                j = columns[k]
                length2 += abs2(d[j])
                moves[j] += d[j]
                d[j] = 0
        step = omega * gain / length2 if length2 > CANCELLED * gain else 0.0
        for i in block:
            for k in range(starts[i], starts[i + 1]):
                z[columns[k]] += step * moves[columns[k]]
                moves[columns[k]] = 0


class Averaged(Inner):
    random = True
    steps = staticmethod(_averaged_steps)

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.size = min(run.options.sample, run.A.m)

    @property
    def step_cost(self) -> float:
        """A row's residual and its share of d; then ‖d‖ and the move, on the block's columns."""
        q = self._A.row_length
        return 2 * q + 2 * min(q, self._A.n / self.size)

    def sweep(self) -> Array:
        return self._run.rng.permutation(self._A.m).astype(np.uint32)

    def walk(self, v: Array, z: Array, omega: float, visits: Array | None) -> Walk:
        A, size = self._A, self.size
        vectors = (v, z, np.zeros_like(z), np.zeros(A.n + 2, A.dtype))
        count = yield 0
        while True:
            left = self.sweep()
            while len(left):
                end = -(-count // size) * size
                order, left = left[:end], left[end:]
                self.steps(A.rows, A.inverse_norms2, order, size, omega, vectors)
                if visits is not None:
                    count_visits(order, visits)
                count = yield len(order)
