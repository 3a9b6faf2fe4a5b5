"""A greedy block step: one move along all the rows of GRK's set U together.

With g equal to s on U and 0 elsewhere, z += ω (gᴴs / ‖Aᴴg‖²) Aᴴg. It counts as |U| row steps.
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Rows, add_row
from kaczlab.solvers.core.run import SLICE, Run
from kaczlab.solvers.core.scalars import abs2
from kaczlab.solvers.events import Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.inner.base import Approximation, Inner, Walk
from kaczlab.solvers.inner.rules.greedy_randomized import bar_of, distance_weights


@kernel
def _block_steps(
    matrices: tuple[Rows, Rows],
    vectors: tuple[Array, Array, Array, Array, Array],
    omega: float,
    goal: float,
    cap: int,
    blocks: int,
) -> int:
    """Take up to `blocks` steps. Returns the rows used."""
    (starts, columns, values), (tops, members, conjugates) = matrices
    weights, s, z, direction, visits = vectors
    steps = 0
    for _ in range(blocks):
        norm2 = 0.0
        for i in range(len(s)):
            norm2 += abs2(s[i])
        if not norm2 > goal or steps >= cap:
            break
        bar, gain, length2, used = bar_of(s, weights, norm2), 0.0, 0.0, 0
        for i in range(np.uint64(len(s))):
            if abs2(s[i]) * weights[i] >= bar:
                add_row(starts, columns, values, i, s[i], direction)  # Aᴴg
                gain += abs2(s[i])  # gᴴs
                visits[i] += 1
                used += 1
        for j in range(len(z)):
            length2 += abs2(direction[j])
        steps += used
        if not length2 > 0:  # the rows of U contradict one another
            break
        for j in range(np.uint64(len(z))):
            if direction[j] != 0:
                move = direction[j] * (omega * gain / length2)
                z[j] += move
                add_row(tops, members, conjugates, j, -move, s)
                direction[j] = 0
    return steps


class GreedyBlock(Inner):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._weights = distance_weights(run)

    @property
    def step_cost(self) -> float:
        A = self._A
        # Each row of U is added once, and its q columns are then taken from the residual.
        return costs.projection(A.row_length) + A.row_length * A.nonzeros / A.n

    def walk(self, v: Array, z: Array, omega: float, visits: Array | None) -> Walk:
        A = self._A
        visits = np.zeros(A.m, np.int64) if visits is None else visits
        matrices = A.rows, A.adjoint.rows
        vectors = (self._weights, v.copy(), z, np.zeros_like(z), visits)
        blocks = 1 + SLICE // (A.nonzeros + A.m + A.n)
        count = yield 0
        while True:
            steps = _block_steps(matrices, vectors, omega, max(self.goal**2, 1e-30), count, blocks)
            if not steps:
                return
            if steps < count:
                yield self._run.progress()
            count = yield steps

    def apply(
        self, v: Array, omega: float, cap: int, eta: float, visits: Array | None = None
    ) -> Steps[Approximation]:
        """The residual is at hand, so η is tested in every step."""
        self.goal = eta
        z, walk = self.begin(v, omega, visits)
        return Approximation(z, (yield from self.advance(walk, z, cap)))
