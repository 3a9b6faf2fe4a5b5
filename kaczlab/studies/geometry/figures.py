"""The walks as figures, for files. On the page a script draws them, since they move."""

from dataclasses import replace

import numpy as np
from numpy.linalg import norm

from kaczlab.common.arrays import Array
from kaczlab.figures import (
    ACCENT,
    GUIDE,
    INK,
    NEUTRAL,
    PAPER,
    Axis,
    Boxes,
    Figure,
    Line,
    Mark,
    Points,
    Stroke,
    Texts,
)
from kaczlab.solvers.stepping import Combination, RowStep
from kaczlab.studies.geometry.walks import SOLVED, PlaneSystem, Walk
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

MEASURES = {
    "residual": "‖b − Ax‖, over that at the start",
    "error": "error, over that at the start",
}
_EQUATION, _UNAIDED = Stroke(ACCENT, width=1.4), Stroke(NEUTRAL, width=1.4)
_ASPECT = 1.5  # a picture's width over its height
_FARTHEST = 3  # times the distance from the start to the farthest line or the target


def plane_figures(plane: PlaneSystem, step: int | None) -> list[Figure]:
    """A panel for each method, with its walk up to this step."""
    low, high = _box(plane)
    axes = Axis("x₁", low[0], high[0], grid=False), Axis("x₂", low[1], high[1], grid=False)
    lines = [mark for row in range(len(plane.b)) for mark in _equation(plane, row, low, high)]
    answer = "least squares" if not plane.consistent else "solution"
    ends = (
        Points(*_xy(plane.x0), INK, 11, marker="square", label="start"),
        Points(*_xy(plane.target), INK, 13, fill=PAPER, label=answer),
    )
    return [
        Figure(
            *axes,
            [*lines, *ends, *_walk_marks(plane, name, step, high - low)],
            title=LABELS[name],
            equal_aspect=True,
        )
        for name in plane.walks
    ]


def curve_figure(plane: PlaneSystem, measure: str) -> Figure:
    marks: list[Mark] = []
    for name, walk in plane.walks.items():
        if unaided := plane.unaided.get(name):
            marks.append(Line(*_curve(unaided, measure), _UNAIDED, "without GMRES"))
        steps, sizes = _curve(walk, measure)
        outer = _outer_steps(walk, len(steps))
        marks.append(Line(steps, sizes, style_of(name), LABELS[name]))
        marks += _diamonds(steps[outer], sizes[outer])
    return Figure(Axis("steps", low=0, scale="count"), Axis(MEASURES[measure], scale="log"), marks)


def residual_figures(plane: PlaneSystem, step: int | None) -> list[Figure]:
    """A panel for each method, with each row's residual at this step, and the row that it takes."""
    m = len(plane.b)
    across = Axis("row i", 0.4, m + 0.6, ticks={i: str(i) for i in range(1, m + 1)}, grid=False)
    up = Axis("residual |sᵢ|", low=0)
    return [
        Figure(across, up, _residual_marks(plane, name, step), title=LABELS[name])
        for name in plane.walks
    ]


def _residual_marks(plane: PlaneSystem, name: str, step: int | None) -> list[Mark]:
    walk, rows = plane.walks[name], np.arange(1, len(plane.b) + 1)
    index = len(walk.points) - 1 if step is None else step
    sizes = abs(plane.residual_seen(walk, index))
    marks: list[Mark] = [Boxes.bars(rows, sizes, NEUTRAL)]
    move = walk.moves[index] if index < len(walk.moves) else None
    if not isinstance(move, RowStep):
        return marks
    if move.row is not None:
        colour, label = style_of(name).colour, f"the row that {LABELS[name]} takes"
        marks.append(Boxes.bars(rows[move.row], sizes[move.row], colour, label=label))
    if move.thresholds is not None:
        marks.append(
            Points(rows, move.thresholds, INK, 9, marker="square", label="GRK’s threshold")
        )
    return marks


def _xy(points: Array) -> tuple[Array, Array]:
    return points[..., 0], points[..., 1]


def _curve(walk: Walk, measure: str) -> tuple[Array, Array]:
    sizes = walk.sizes(measure)
    return np.arange(len(sizes)), np.maximum(sizes, SOLVED)


def _outer_steps(walk: Walk, count: int) -> list[int]:
    """Among the first `count` points, those that GMRES made."""
    return [
        i + 1 for i, move in enumerate(walk.moves[: count - 1]) if isinstance(move, Combination)
    ]


def _diamonds(x: Array, y: Array) -> list[Mark]:
    return [Points(x, y, INK, 12, marker="diamond", label="GMRES step")] if len(x) else []


def _walk_marks(plane: PlaneSystem, name: str, step: int | None, size: Array) -> list[Mark]:
    walk, stroke = plane.walks[name], replace(style_of(name), dash=(), marker=None)
    shown = slice(None if step is None else step + 1)
    points, marks = walk.points[shown], list[Mark]()
    if unaided := plane.unaided.get(name):
        marks.append(Line(*_xy(unaided.points[shown]), _UNAIDED, "without GMRES"))
    for index, move in enumerate(walk.moves[: len(points) - 1]):
        if (aim := plane.shifted_line(walk, index)) is not None:
            along = norm(size) * np.array([-aim[1], aim[0]]) / norm(aim[:2])
            foot = move.x + (aim[2] - aim[:2] @ move.x) / (aim[:2] @ aim[:2]) * aim[:2]
            marks.append(
                Line(*_xy(np.array([foot - along, foot + along])), GUIDE, "line shifted by GMRES")
            )
    marks += Line(*_xy(points), stroke), Points(*_xy(points[1:]), stroke.colour, 6)
    return marks + _diamonds(*_xy(points[_outer_steps(walk, len(points))]))


def _box(plane: PlaneSystem) -> tuple[Array, Array]:
    """A leap of GMRES may lie far away, and does not set the scale."""
    feet = _feet(plane, plane.target)
    reach = norm(np.r_[feet, [plane.target]] - plane.x0, axis=1).max() or 1.0
    visited = np.concatenate([walk.points for walk in plane.walks.values()])
    near = visited[norm(visited - plane.x0, axis=1) <= _FARTHEST * reach]
    every = np.r_[near, feet, [plane.target]]
    middle, (width, height) = (every.min(0) + every.max(0)) / 2, np.ptp(every, axis=0)
    half = 0.6 * (max(width / _ASPECT, height) or 1.0) * np.array([_ASPECT, 1])
    return middle - half, middle + half


def _feet(plane: PlaneSystem, point: Array) -> Array:
    """On each line, the point that is nearest to this one."""
    A = plane.A
    return point + ((plane.b - A @ point) / (A * A).sum(axis=1))[:, None] * A


def _equation(plane: PlaneSystem, row: int, low: Array, high: Array) -> list[Mark]:
    """Its line, and its number at the end that is farther from the target."""
    foot, (a, b) = _feet(plane, plane.target)[row], plane.A[row]
    along, inset = np.array([-b, a]) / np.hypot(a, b), 0.06 * (high - low)
    with np.errstate(all="ignore"):  # a line parallel to two sides never meets them
        sides = np.sort(np.array([low + inset - foot, high - inset - foot]) / along, axis=0)
    end = max(np.nanmax(sides[0]), np.nanmin(sides[1]), key=abs)
    ends = foot + norm(high - low) * np.array([[-1], [1]]) * along
    at = foot + end * along
    number = Points(*_xy(at), ACCENT, 20, fill=PAPER), Texts(*_xy(at), str(row + 1), size=0.8)
    return [Line(*_xy(ends), _EQUATION), *number]
