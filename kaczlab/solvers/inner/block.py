"""A greedy block step: one move along all the rows of GRK's set U together.

With g equal to s on U and 0 elsewhere, z += ω (gᴴs / ‖Aᴴg‖²) Aᴴg. It counts as |U| row steps.
"""

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Rows, add_row
from kaczlab.solvers.core.run import SLICE, Run
from kaczlab.solvers.core.scalars import abs2
from kaczlab.solvers.events import Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.inner.base import Approximation, Inner
from kaczlab.solvers.inner.rules.greedy_randomized import bar_of, distance_weights


@kernel
def _block_steps(
    matrices: tuple[Rows, Rows],
    vectors: tuple[Array, Array, Array, Array, Array],
    omega: float,
    goal: float,
    cap: int,
    blocks: int,
) -> tuple[int, bool]:
    """Take up to `blocks` steps. Returns the rows used, and whether there is more to do."""
    (starts, columns, values), (tops, members, conjugates) = matrices
    weights, s, z, direction, visits = vectors
    steps = 0
    for _ in range(blocks):
        norm2 = 0.0
        for i in range(len(s)):
            norm2 += abs2(s[i])
        if not norm2 > goal or steps >= cap:
            return steps, False
        bar, gain, length2 = bar_of(s, weights, norm2), 0.0, 0.0
        for i in range(np.uint64(len(s))):
            if abs2(s[i]) * weights[i] >= bar:
                add_row(starts, columns, values, i, s[i], direction)  # Aᴴg
                gain += abs2(s[i])  # gᴴs
                visits[i] += 1
                steps += 1
        for j in range(len(z)):
            length2 += abs2(direction[j])
        if not length2 > 0:  # the rows of U contradict one another
            return steps, False
        for j in range(np.uint64(len(z))):
            if direction[j] != 0:
                move = direction[j] * (omega * gain / length2)
                z[j] += move
                add_row(tops, members, conjugates, j, -move, s)
                direction[j] = 0
    return steps, True


class GreedyBlock(Inner):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._weights = distance_weights(run)

    @property
    def step_cost(self) -> float:
        A = self._A
        # Each row of U is added once, and its q columns are then taken from the residual.
        return costs.projection(A.row_length) + A.row_length * A.nonzeros / A.n

    def apply(
        self, v: Array, omega: float, cap: int, eta: float, visits: Array | None = None
    ) -> Steps[Approximation]:
        A = self._A
        z = np.zeros(A.n, A.dtype)
        visits = np.zeros(A.m, np.int64) if visits is None else visits
        vectors = (self._weights, v.copy(), z, np.zeros_like(z), visits)
        blocks = 1 + SLICE // (A.nonzeros + A.m + A.n)
        goal, done, more = max(eta * eta, 1e-30), 0, True
        while more:
            if done:
                yield self._run.progress()
            steps, more = _block_steps(
                (A.rows, A.adjoint.rows), vectors, omega, goal, cap - done, blocks
            )
            done += steps
        return Approximation(z, done)
