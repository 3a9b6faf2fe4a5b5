"""GMRES's weights y, and what becomes of the residual when one of them is moved."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import norm

from kaczlab.common.arrays import Array
from kaczlab.studies.inside.recording import RecordedSolve, RecordedStep
from kaczlab.studies.system import StudiedSystem


@dataclass(frozen=True, eq=False)
class MovedWeight:
    """x(t) = `best` + t·`move`, where weight j is changed by t·`unit`.

    GMRES's residual soon is far smaller than any weight. So the unit is the change that would add
    as much to the residual as is left of it, and t = ±1 is always plain to see.
    """

    j: int
    weight: complex
    unit: float
    best: Array
    move: Array
    _residual: Array
    _change: Array

    def x(self, t: float) -> Array:
        return self.best + t * self.move

    def residual(self, t: float) -> float:
        """The true ‖b − Ax(t)‖ / ‖b‖."""
        return float(norm(self._residual - t * self._change))


def stored_sum(recording: RecordedSolve, step: RecordedStep) -> Array | None:
    """x₀ + Zy. A flexible method's x is this; the others take B(Vy) for it, and store no Z."""
    if step.combination is None:
        return None
    if step.combination.flexible:
        return step.x
    Z = recording.directions(step)
    return None if Z is None else step.combination.x0 + Z @ step.combination.y


def movable(recording: RecordedSolve, step: RecordedStep) -> list[int]:
    """The outer steps whose z has a weight in this one, and was kept."""
    first = step.combination.first if step.combination else step.k + 1
    return [k for k in recording.steps if first <= k <= step.k]


def moved_weight(
    system: StudiedSystem, recording: RecordedSolve, step: RecordedStep, j: int
) -> MovedWeight | None:
    """For the movable step that is nearest to j. None where x₀ + Zy is not known."""
    best = stored_sum(recording, step)
    if best is None or step.combination is None:
        return None
    j = min(movable(recording, step), key=lambda k: abs(k - j))
    direction = recording.steps[j].direction
    assert direction
    size = float(norm(system.b))
    residual, w = (system.b - system.A @ best) / size, system.A @ direction.z
    left = max(float(norm(residual)), float(np.finfo(float).eps))
    unit = left * size / (float(norm(w)) or 1.0)
    weight = step.combination.y[j - step.combination.first]
    return MovedWeight(j, weight, unit, best, unit * direction.z, residual, unit / size * w)
