"""Adaptive stochastic heavy-ball momentum, ASHBM (github.com/xiejx-math/ASHBM-codes).

The averaged direction d is made orthogonal to the last direction p, and the step along it is ω
times the one that gives the least error e = z* − z:

    c = pᴴd / ‖p‖²,    p ← d − cp,    z += ω (pᴴe / ‖p‖²) p.

e is unknown, but dᴴe = gᴴs, and the last step left 1 − ω of the last pᴴe. With one block and ω = 1
this is CG on the normal equations of the second kind.
"""

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Rows
from kaczlab.solvers.core.scalars import abs2
from kaczlab.solvers.inner.averaged import CANCELLED, Averaged, add_projections

# p carries the rounding of all the terms that it was made of, which lies outside the row space.
# Where their squares add up to more than so many times ‖p‖², the momentum starts anew.
_MOST_CANCELLATION = 1e8


@kernel
def _momentum_steps(
    rows: Rows, weights: Array, order: Array, size: int, omega: float, vectors: tuple[Array, ...]
) -> None:
    """d is and stays zero. After its n entries, p holds pᴴe and the squares of its terms."""
    v, z, d, p = vectors
    n = len(z)
    for first in range(0, len(order), size):
        gain = add_projections(rows, weights, order[first : first + size], v, z, d)
        d2, p2, product = 0.0, 0.0, z.dtype.type(0)
        for j in range(n):
            d2 += abs2(d[j])
            p2 += abs2(p[j])
            product += p[j].conjugate() * d[j]
        if not d2 > CANCELLED * gain:
            d[:] = 0
            continue
        c = product * (1 / p2 if p2 > 0 else 0.0)
        if d2 + abs2(c) * p[n + 1].real > _MOST_CANCELLATION * (d2 - abs2(c) * p2):
            c *= 0.0
        along = gain - c.conjugate() * p[n]  # pᴴe for the new p
        step = along * (omega / (d2 - abs2(c) * p2))
        for j in range(n):
            p[j] = d[j] - c * p[j]
            z[j] += step * p[j]
            d[j] = 0
        p[n], p[n + 1] = (1 - omega) * along, d2 + abs2(c) * p[n + 1].real


class Momentum(Averaged):
    steps = staticmethod(_momentum_steps)

    @property
    def step_cost(self) -> float:
        """p is full, so a block also costs three products and two updates of length n."""
        return 2 * self._A.row_length + 5 * self._A.n / self.size
