"""The error of each recorded x, split along the singular vectors of A."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import norm

from kaczlab.common.arrays import Array
from kaczlab.studies.inside.recording import RecordedSolve
from kaczlab.studies.inside.singular import Decomposition


@dataclass(frozen=True, eq=False)
class SplitError:
    """Lengths over ‖x*‖, where x* is the shortest solution for b without its noise.

    `bands[i]` is the error x − x* at outer step `outer[i]`, by band of singular values; the first
    is that of x = 0. `noise` is the error of A⁺b, which the noise in b causes. The singular
    values run from `largest` to `least`.
    """

    outer: Array
    bands: Array
    noise: Array
    largest: float
    least: float

    @property
    def totals(self) -> Array:
        return np.hypot.reduce(self.bands, axis=1)

    @property
    def best(self) -> int:
        """The outer step with the least error."""
        return int(self.outer[np.nanargmin(self.totals)])

    def at(self, k: int) -> Array:
        return self.bands[np.searchsorted(self.outer, k, side="right") - 1]


def split_error(svd: Decomposition, recording: RecordedSolve, b: Array, exact: Array) -> SplitError:
    """`exact` is b without its noise."""
    target = svd.shortest(exact)
    size = norm(target) or 1.0
    iterates = [np.zeros_like(target), *(step.x for step in recording.steps.values())]
    bands = np.array([svd.by_band((x - target) / size) for x in iterates])
    noise = svd.by_band(svd.shortest(b - exact) / size)
    return SplitError(np.array([0, *recording.steps]), bands, noise, *svd.values[[0, -1]])
