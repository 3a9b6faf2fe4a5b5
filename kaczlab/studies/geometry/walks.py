"""Row rules walking through one system in two unknowns, recorded for playback."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from kaczlab.arrays import Array
from kaczlab.errors import InputError
from kaczlab.solvers.options import Options
from kaczlab.solvers.stepping import Move, retrace
from kaczlab.studies.geometry.keys import GeometryKeys, row_rules
from kaczlab.studies.settings import Settings

SOLVED = 1e-9  # a walk ends at this share of its first residual


@dataclass(frozen=True, eq=False)
class Walk:
    """`points` are x0 and the end of each move; `residuals` and `errors` belong to them.

    Those are ‖b − Ax‖ and the distance to the scene's target, each over its value at x0.
    Where the walk could go on, `moves` ends with one more: the move that would come next.
    """

    moves: list[Move]
    points: Array
    residuals: Array
    errors: Array

    @property
    def solved(self) -> bool:
        return bool(self.residuals[-1] <= SOLVED)


@dataclass(frozen=True, eq=False)
class Scene:
    """`target` is the least-squares solution nearest x0, and `shortest` is A⁺b.

    `walks` has each rule by its name. With GMRES, `unaided` has the same rules without it.
    """

    A: Array
    b: Array
    x0: Array
    omega: float
    rank: int
    consistent: bool
    target: Array
    shortest: Array
    walks: dict[str, Walk]
    unaided: dict[str, Walk]


def record(keys: GeometryKeys, settings: Settings) -> Scene:
    """Of `settings`, only the seed counts, and ω where `keys` has none."""
    table, x0 = np.reshape(keys.coefficients, (-1, 3)), np.array(keys.x0, float)
    A, b = table[:, :2], table[:, 2]
    omega = keys.relaxation or settings.omega or 1.0
    rank, consistent, shortest, target = _answers(A, b, x0)

    def walk(name: str, accelerated: bool) -> Walk:
        if consistent and norm(target - x0) <= SOLVED:
            return Walk([], x0[None], np.zeros(1), np.zeros(1))
        most = keys.steps + 1
        cap = keys.inner if accelerated else most
        options = Options(omega=omega, max_inner=cap, rtol=SOLVED, seed=settings.seed)
        moves = retrace(A, b, x0, row_rules()[name], options, most, accelerated=accelerated)
        return _measured(moves, keys.steps, A, b, x0, target)

    walks = {name: walk(name, keys.gmres) for name in keys.rules}
    unaided = {name: walk(name, False) for name in keys.rules if keys.gmres}
    return Scene(A, b, x0, omega, rank, consistent, target, shortest, walks, unaided)


def warm_up(rules: tuple[str, ...]) -> None:
    """Compile, or load from disk, every kernel that `record` calls for these rules."""
    for name in rules:
        with suppress(InputError):  # a user's rule that fails fails again in the real walk
            record(GeometryKeys(rules=(name,), gmres=True), Settings())


def _answers(A: Array, b: Array, x0: Array) -> tuple[int, bool, Array, Array]:
    """The rank, whether the lines meet, A⁺b, and the least-squares solution nearest x0."""
    # Whether lines meet has nothing to do with the rows' lengths, which would only blur it.
    lengths = norm(A, axis=1)
    normals, offsets = A / lengths[:, None], b / lengths
    meeting, _, rank, _ = np.linalg.lstsq(normals, offsets)
    consistent = bool(abs(offsets - normals @ meeting).max() <= SOLVED * (1 + norm(meeting)))
    A, b = (normals, offsets) if consistent else (A, b)
    return int(rank), consistent, np.linalg.lstsq(A, b)[0], x0 + np.linalg.lstsq(A, b - A @ x0)[0]


def _measured(moves: list[Move], steps: int, A: Array, b: Array, x0: Array, target: Array) -> Walk:
    points = np.array([x0, *(move.x for move in moves[:steps])])
    residuals = _relative(norm(b - points @ A.T, axis=1))
    errors = _relative(norm(points - target, axis=1))
    if (done := np.flatnonzero(residuals <= SOLVED)).size:
        end = done[0] + 1
        return Walk(moves[: end - 1], points[:end], residuals[:end], errors[:end])
    return Walk(moves, points, residuals, errors)


def _relative(sizes: Array) -> Array:
    """Over the first. A walk that starts on its target, and leaves it, is measured as it is."""
    return sizes / (sizes[0] if sizes[0] > SOLVED * sizes.max() else 1.0)
