"""A scene as plain data for the browser."""

from html import escape
from typing import Any

import numpy as np

from kaczlab.arrays import Array
from kaczlab.dashboard.ui.blocks import method_name
from kaczlab.solvers.stepping import Combination, Move
from kaczlab.studies.geometry.keys import GeometryKeys, row_rules
from kaczlab.studies.geometry.presets import PRESETS
from kaczlab.studies.geometry.walks import Scene, Walk
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

Data = dict[str, Any]

CHOICES = {
    "k": "takes the rows in turn, whatever their residuals.",
    "rk": "draws a row with a chance in proportion to ‖αᵢ‖², whatever the residuals.",
    "grk": "draws among the rows that pass their tick, the set U, in proportion to sᵢ².",
    "gk": "takes the longest bar.",
}
WITH_GMRES = (
    "Up to {inner} row steps give a direction z. GMRES jumps (◆) to the best weighted sum of the "
    "z. Grey: without GMRES."
)
MEETING = "Each step drops the point onto a line. Drag the start, a line, or a line’s number."
NOT_MEETING = "These lines share no point, so Ax = b has no solution and row steps never settle."


def menu() -> Data:
    """The scripts put these texts into HTML, and a rule's label is a user's text."""
    rules = {
        name: {
            "label": escape(LABELS[name]),
            "swatch": method_name(name),
            "colour": style_of(name).colour,
            "dash": style_of(name).dash,
            "choice": CHOICES.get(name, "is a rule of yours."),
        }
        for name in row_rules()
    }
    return {"presets": {name: preset.label for name, preset in PRESETS.items()}, "rules": rules}


def describe(scene: Scene, keys: GeometryKeys) -> Data:
    """`valley` has the axes of the level sets of ‖b − Ax‖: a direction, and width over length."""
    _, sizes, axes = np.linalg.svd(scene.A)
    width = sizes[1] / sizes[0] if scene.rank == 2 else 0
    return {
        "preset": None if keys.lines else keys.preset,
        "note": _note(scene, keys),
        "lines": np.column_stack([scene.A, scene.b]).tolist(),
        "start": scene.x0.tolist(),
        "omega": scene.omega,
        "gmres": keys.gmres,
        "curve": keys.curve,
        "unique": scene.rank == 2,
        "consistent": scene.consistent,
        "target": scene.target.tolist(),
        "shortest": scene.shortest.tolist(),
        "valley": {"along": axes[1].tolist(), "width": width},
        "walks": [_walk(name, scene, keys.curve) for name in scene.walks],
    }


def _note(scene: Scene, keys: GeometryKeys) -> str:
    if keys.gmres and scene.consistent:
        return WITH_GMRES.format(inner=keys.inner)
    if keys.lines or keys.gmres:
        return MEETING if scene.consistent else NOT_MEETING
    return PRESETS[keys.preset].notice


def _walk(name: str, scene: Scene, curve: str) -> Data:
    walk, unaided = scene.walks[name], scene.unaided.get(name)
    moves = zip(walk.points, walk.moves, strict=False)
    return {
        "rule": name,
        **_path(walk, curve),
        "solved": walk.solved,
        "moves": [_move(move, scene.b - scene.A @ x) for x, move in moves],
        "unaided": unaided and _path(unaided, curve),
    }


def _path(walk: Walk, curve: str) -> Data:
    sizes = walk.errors if curve == "error" else walk.residuals
    return {"points": walk.points.tolist(), "sizes": _short(sizes)}


def _move(move: Move, residual: Array) -> Data:
    """A row of None is a GMRES step. `shifted` says that the rule did not see b − Ax."""
    if isinstance(move, Combination):
        return {
            "to": move.x.tolist(),
            "row": None,
            "residual": _short(residual),
            "origin": move.origin.tolist(),
            "directions": move.directions.tolist(),
            "weights": move.weights.tolist(),
        }
    return {
        "to": move.x.tolist(),
        "row": move.row,
        "residual": _short(move.residual),
        "odds": _short(move.odds),
        "thresholds": _short(move.thresholds),
        "shifted": bool(abs(move.residual - residual).max() > 1e-4 * abs(residual).max()),
    }


def _short(values: Array | None) -> list[float] | None:
    """Enough digits to show. A drag sends these many times a second."""
    return None if values is None else [float(f"{value:.5g}") for value in values]
