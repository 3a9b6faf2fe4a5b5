"""How far rounding has taken x = x₀ + Zy out of the row space.

Each z is a sum of rows only up to ε‖z‖, so x has a null part of about ε (Σ |yⱼ|²‖zⱼ‖²)^½. Where
an inner iteration keeps missing some rows, the z become nearly dependent and y huge, and the
residual does not show it.

Forming y = R⁻¹g in each step would cost k². But for random signs ξ, the sum Σ yⱼ‖zⱼ‖ξⱼ is as large
in the mean, and it equals tᵀg where Rᵀt = ‖z‖ξ. A step only adds one entry to t.
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import EPS
from kaczlab.solvers.core.scalars import abs2

# Four normal samples all fall below a hundredth of their deviation once in 2e8 times.
_SAMPLES = np.random.default_rng(0).standard_normal((1021, 4))


@kernel
def _extend(column: Array, weight: complex, samples: Array, t: Array, sums: Array) -> float:
    k, total2 = len(column) - 1, 0.0
    for p in range(len(sums)):
        row, entry = t[p], t.dtype.type(samples[p])
        for i in range(k):
            entry -= column[i] * row[i]
        row[k] = entry * (1 / column[k].real)
        sums[p] += row[k] * weight
        total2 += abs2(sums[p])
    return np.sqrt(total2 / len(sums))


class Cancellation:
    def __init__(self, most_steps: int, dtype: np.dtype) -> None:
        self._t = np.empty((_SAMPLES.shape[1], most_steps), dtype)
        self._sums = np.zeros(_SAMPLES.shape[1], dtype)

    def null_part(self, column: Array, weight: complex, z_length: float) -> float:
        """The estimate after a step, from its column of R, its entry of g and its ‖z‖."""
        samples = z_length * _SAMPLES[len(column) % len(_SAMPLES)]
        return EPS * _extend(column, weight, samples, self._t, self._sums)
