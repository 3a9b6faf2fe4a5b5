"""Arnoldi's process with Givens rotations: the least-squares core of every GMRES here."""

from math import sqrt

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.scalars import abs2
from kaczlab.solvers.events import Phase, Steps
from kaczlab.solvers.outer.basis import Basis

_NEGLIGIBLE = 1e-15  # beside ‖w‖, this much is rounding


@kernel
def _rotate(h: Array, below: float, cosines: Array, sines: Array, g: Array, least: float) -> bool:
    """Turn H's new column h into R's, and update g. False if that would make R singular."""
    k = len(h) - 1
    for i in range(k):
        upper, lower = h[i], h[i + 1]
        h[i] = cosines[i].conjugate() * upper + sines[i] * lower
        h[i + 1] = cosines[i] * lower - sines[i] * upper
    diagonal = np.sqrt(abs2(h[k]) + below * below)
    if not diagonal > least:
        return False
    cosines[k], sines[k] = h[k] * (1 / diagonal), below / diagonal
    h[k] = diagonal
    g[k + 1] = -sines[k] * g[k]
    g[k] *= cosines[k].conjugate()
    return True


@kernel
def _back_substitute(R: Array, y: Array) -> None:
    """y ← R⁻¹y, where R holds the columns of a triangle one after another."""
    for k in range(len(y) - 1, -1, -1):
        column = R[k * (k + 1) // 2 :]
        y[k] = entry = y[k] * (1 / column[k].real)
        for i in range(k):
            y[i] -= entry * column[i]


def steps_within(memory: int, per_step: int, dtype: np.dtype) -> int:
    """How many steps fit: k times `per_step` numbers for the bases, and k² for R as it grows."""
    numbers = memory / dtype.itemsize
    return max(int((sqrt(per_step**2 + 4 * numbers) - per_step) / 2), 2)


class Arnoldi:
    """Keeps AZ = V H̄, with H̄ as its QR factors, so that min ‖βe₁ − H̄y‖ is known at every step."""

    def __init__(self, r: Array, most_steps: int, phase: Phase = Phase.ITERATING) -> None:
        self._most_steps, self._phase = min(most_steps, len(r)), phase
        self.estimate = beta = norm(r)
        self.v = r * (1 / beta)  # the newest basis vector
        self.V = Basis(len(r), r.dtype, self._most_steps)
        self.steps = 0
        self.ended = self.singular = False
        self._R = np.empty(1024, r.dtype)
        self._cosines = np.empty(self._most_steps, r.dtype)
        self._sines = np.empty(self._most_steps)
        self._g = np.zeros(self._most_steps + 1, r.dtype)
        self._g[0] = beta

    def extend(self, w: Array) -> Steps[tuple[Array, float]]:
        """Take w = Az for the z that was made from `v`. It overwrites w.

        Returns H̄'s new column, down to the diagonal and below it.
        """
        k, least = self.steps, _NEGLIGIBLE * norm(w)
        h = self._column(k)
        self.V.append(self.v)
        yield from self.V.orthogonalise(w, h, self._phase)
        below = norm(w)  # h(k+1, k)
        unrotated, self._estimate_before = h.copy(), self.estimate
        self.singular = not _rotate(h, below, self._cosines, self._sines, self._g, least)
        if not self.singular:
            self.steps += 1
            self.estimate = float(abs(self._g[k + 1]))
        self.ended = self.singular or below <= least or self.steps == self._most_steps
        if not self.ended:
            w *= 1 / below
            self.v = w
        return unrotated, below

    def newest(self) -> tuple[Array, complex]:
        """The last step's column of R, and its entry of the right-hand side of Ry = g."""
        return self._column(self.steps - 1), self._g[self.steps - 1]

    def refuse(self) -> None:
        """Take the last step back, and end as if its z had added nothing."""
        self.steps, self.estimate = self.steps - 1, self._estimate_before
        self.singular = self.ended = True

    def combine(self, basis: Basis, steps: int) -> Steps[Array]:
        """The combination of `basis` by the y that was best after so many steps."""
        return basis.combine(self.weights(steps), self._phase)

    def weights(self, steps: int) -> Array:
        y = self._g[:steps].copy()
        _back_substitute(self._R, y)
        return y

    def _column(self, k: int) -> Array:
        start, stop = k * (k + 1) // 2, (k + 1) * (k + 2) // 2
        if stop > len(self._R):
            self._R = np.concatenate([self._R, np.empty_like(self._R)])
        return self._R[start:stop]
