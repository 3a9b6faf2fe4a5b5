"""One recorded inner iteration again, with stops: the solver's own projections on the same rows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import norm

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.system import scaled_matrix, times_power_of_two
from kaczlab.solvers.inner.projections import project
from kaczlab.studies.inside.recording import InnerPart
from kaczlab.studies.system import StudiedSystem

MOST_STOPS = 120
_WORK = 8_000_000  # multiply-adds for all the stops together: each costs a product with A


@dataclass(frozen=True, eq=False)
class Decay:
    """After `counts` row steps: ‖v − Az‖ / ‖v‖, or the error of z over the error at z = 0."""

    counts: Array
    values: Array


def residuals(system: StudiedSystem, direction: InnerPart) -> Decay:
    stops = [(p, norm(direction.v - system.A @ z)) for p, z in _iterates(system, direction)]
    return Decay(*map(np.array, zip(*stops, strict=True)))


def errors(system: StudiedSystem, direction: InnerPart, solution: Array) -> Decay:
    """Against `solution`, which is A⁺v."""
    size = norm(solution) or 1.0
    stops = [(p, norm(z - solution) / size) for p, z in _iterates(system, direction)]
    return Decay(*map(np.array, zip(*stops, strict=True)))


def after(system: StudiedSystem, direction: InnerPart, count: int) -> Array:
    """z after so many of the rows that were kept."""
    return next(_project(system, direction, np.array([count])))[1]


def _iterates(system: StudiedSystem, direction: InnerPart) -> Iterator[tuple[int, Array]]:
    """z at evenly spaced counts, from z = 0 to the recorded z."""
    most = int(np.clip(_WORK // (system.A.nnz + sum(system.A.shape)), 2, MOST_STOPS))
    counts = np.unique(np.linspace(0, len(direction.rows), most + 1).round().astype(int))
    yield from _project(system, direction, counts[counts < direction.length])
    yield direction.length, direction.z


def _project(
    system: StudiedSystem, direction: InnerPart, counts: Array
) -> Iterator[tuple[int, Array]]:
    A, exponent = scaled_matrix(system.A.astype(direction.z.dtype, copy=False))
    z, u, done = np.zeros(A.n, A.dtype), np.zeros(A.m, A.dtype), 0
    for count in counts.tolist():
        rows = direction.rows[done:count]
        project(A.rows, A.inverse_norms2, rows, direction.v, direction.omega, z, u)
        done = count
        yield count, times_power_of_two(z, -exponent)
