"""Iterations walking through one system in two unknowns, recorded for playback."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.linalg import norm

from kaczlab.common.arrays import Array
from kaczlab.solvers.methods import METHODS, Outer
from kaczlab.solvers.options import Options
from kaczlab.solvers.stepping import Move, RowStep, retrace
from kaczlab.studies.geometry.keys import GeometryKeys, method_of
from kaczlab.studies.settings import Settings

SOLVED = 1e-9  # a walk ends at this share of its first residual
SAMPLE = 2  # β, for the methods that draw several rows: the usual one exceeds the count of lines
_SAME_RESIDUAL = 1e-4  # relative: a step that saw b − Ax differs from it by rounding only


@dataclass(frozen=True, eq=False)
class Walk:
    """`points` are x0 and the end of each move; `residuals` and `errors` belong to them.

    Those are ‖b − Ax‖ and the distance to the system's target, each over its value at x0.
    Where the walk could go on, `moves` ends with one more: the move that would come next.
    """

    moves: list[Move]
    points: Array
    residuals: Array
    errors: Array

    @property
    def solved(self) -> bool:
        return bool(self.residuals[-1] <= SOLVED)

    def sizes(self, measure: str) -> Array:
        return self.errors if measure == "error" else self.residuals


@dataclass(frozen=True, eq=False)
class PlaneSystem:
    """`target` is the least-squares solution nearest x0, and `shortest` is A⁺b.

    `walks` has each iteration by its name. With GMRES, `unaided` has the same without it.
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

    def residual_seen(self, walk: Walk, index: int) -> Array:
        """The residual before this move, as the method saw it. Past the end, the last b − Ax."""
        if index < len(walk.moves) and isinstance(move := walk.moves[index], RowStep):
            return move.residual
        return self.b - self.A @ walk.points[min(index, len(walk.points) - 1)]

    def is_shifted(self, walk: Walk, index: int) -> bool:
        """Whether this move is an inner step on one of GMRES's later basis vectors."""
        residual = self.b - self.A @ walk.points[index]
        gap = abs(self.residual_seen(walk, index) - residual).max()
        return bool(gap > _SAME_RESIDUAL * abs(residual).max())

    def shifted_line(self, walk: Walk, index: int) -> Array | None:
        """a, b and c of the line that such a step aims at, if it is one projection."""
        move = walk.moves[index]
        if not (
            isinstance(move, RowStep) and move.row is not None and self.is_shifted(walk, index)
        ):
            return None
        row = self.A[move.row]
        return np.r_[row, row @ walk.points[index] + move.residual[move.row]]


def record(keys: GeometryKeys, settings: Settings) -> PlaneSystem:
    """Of `settings`, only the seed counts, and ω where `keys` has none."""
    plane = before_any_step(keys, settings)
    for name in keys.rules:
        plane = with_walk(plane, name, keys, settings.seed)
    return plane


def before_any_step(keys: GeometryKeys, settings: Settings) -> PlaneSystem:
    """Each walk has only its start. This needs no compiled code."""
    table, x0 = np.reshape(keys.coefficients, (-1, 3)), np.array(keys.x0, float)
    A, b = table[:, :2], table[:, 2]
    omega = keys.relaxation or settings.omega or 1.0
    rank, consistent, shortest, target = _answers(A, b, x0)
    sizes = np.full(1, float(not (consistent and norm(target - x0) <= SOLVED)))
    walks = dict.fromkeys(keys.rules, Walk([], x0[None], sizes, sizes))
    return PlaneSystem(A, b, x0, omega, rank, consistent, target, shortest, walks, {})


def with_walk(plane: PlaneSystem, name: str, keys: GeometryKeys, seed: int) -> PlaneSystem:
    def walk(gmres: bool) -> Walk:
        if plane.walks[name].solved:  # at the start
            return plane.walks[name]
        method, most = METHODS[method_of(name, gmres)], keys.steps + 1
        cap = keys.inner if method.outer is Outer.GMRES else most
        options = Options(omega=plane.omega, max_inner=cap, rtol=SOLVED, seed=seed, sample=SAMPLE)
        return _measured(
            retrace(plane.A, plane.b, plane.x0, method, options, most), keys.steps, plane
        )

    in_gmres = method_of(name, keys.gmres) != method_of(name, False)
    unaided = plane.unaided | ({name: walk(False)} if in_gmres else {})
    return replace(plane, walks=plane.walks | {name: walk(in_gmres)}, unaided=unaided)


def _answers(A: Array, b: Array, x0: Array) -> tuple[int, bool, Array, Array]:
    """The rank, whether the lines meet, A⁺b, and the least-squares solution nearest x0."""
    # Whether lines meet has nothing to do with the rows' lengths, which would only blur it.
    lengths = norm(A, axis=1)
    normals, offsets = A / lengths[:, None], b / lengths
    meeting, _, rank, _ = np.linalg.lstsq(normals, offsets)
    consistent = bool(abs(offsets - normals @ meeting).max() <= SOLVED * (1 + norm(meeting)))
    A, b = (normals, offsets) if consistent else (A, b)
    return int(rank), consistent, np.linalg.lstsq(A, b)[0], x0 + np.linalg.lstsq(A, b - A @ x0)[0]


def _measured(moves: list[Move], steps: int, plane: PlaneSystem) -> Walk:
    points = np.array([plane.x0, *(move.x for move in moves[:steps])])
    residuals = _relative(norm(plane.b - points @ plane.A.T, axis=1))
    errors = _relative(norm(points - plane.target, axis=1))
    if (done := np.flatnonzero(residuals <= SOLVED)).size:
        end = done[0] + 1
        return Walk(moves[: end - 1], points[:end], residuals[:end], errors[:end])
    return Walk(moves, points, residuals, errors)


def _relative(sizes: Array) -> Array:
    """Over the first. A walk that starts on its target, and leaves it, is measured as it is."""
    return sizes / (sizes[0] if sizes[0] > SOLVED * sizes.max() else 1.0)
