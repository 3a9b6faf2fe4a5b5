"""How much of each z and x lies outside the row space, and what adding such a part does."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import norm

from kaczlab.common.arrays import Array
from kaczlab.studies.inside.recording import RecordedSolve
from kaczlab.studies.inside.singular import Decomposition


@dataclass(frozen=True, eq=False)
class Outside:
    """By outer step: the length of the part in the null space, over that of the whole vector.

    The null space has `nullity` dimensions. `null_vector` is a unit vector in it, if there is one.
    `bands` has the length of the last x along each band of singular vectors, over ‖x‖, and `edges`
    the count of singular vectors before each band and after the last.
    """

    z: dict[int, float]
    x: dict[int, float]
    nullity: int
    null_vector: Array | None
    bands: Array
    edges: Array

    @property
    def largest(self) -> float:
        return max(*self.z.values(), *self.x.values(), 0.0)


def outside_row_space(svd: Decomposition, recording: RecordedSolve) -> Outside:
    steps, x = recording.steps.items(), recording.result.x
    return Outside(
        {k: svd.outside_row_space(step.direction.z) for k, step in steps if step.direction},
        {k: svd.outside_row_space(step.x) for k, step in steps},
        svd.nullity,
        svd.null_vector(),
        svd.by_band(x) / (norm(x) or 1.0),
        np.array([0, *(band.stop for band in svd.bands)]),
    )


def with_null_part(x: Array, null_vector: Array, share: float) -> Array:
    """x plus a vector of the null space, which is `share` times as long as x."""
    return x + share * np.nan_to_num(norm(x, check_finite=False)) * null_vector
