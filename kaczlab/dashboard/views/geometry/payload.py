"""The walks as plain data for the browser."""

from html import escape
from typing import Any

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.dashboard.ui.blocks import method_name
from kaczlab.dashboard.work.user_code import is_users
from kaczlab.solvers.stepping import Combination
from kaczlab.studies.geometry.keys import GeometryKeys, iterations
from kaczlab.studies.geometry.presets import PRESETS
from kaczlab.studies.geometry.walks import SAMPLE, PlaneSystem, Walk
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

Data = dict[str, Any]

CHOICES = {
    "k": "takes the rows in turn, whatever their residuals.",
    "rk": "draws a row with a chance in proportion to ‖αᵢ‖², whatever the residuals.",
    "grk": "draws among the rows that pass their tick, the set U, in proportion to sᵢ².",
    "gk": "takes the longest bar.",
    "ne-sor": "takes the rows in turn, in whole sweeps.",
    "k-carry": "takes the rows in turn, and goes on after each GMRES step where it was.",
    "shuffled": "takes each row once, in a new random order for each sweep.",
    "symmetric": "takes the rows in turn, and then in reverse.",
    "sampled": f"draws {SAMPLE} rows, and takes the longer bar.",
    "block": "takes all of GRK’s candidates in one step.",
    "cimmino": "steps along the mean of all projections.",
    "averaged": f"steps along the mean of {SAMPLE} random projections.",
    "momentum": "takes the step of Averaged, less its part along the last step.",
    "rek": "draws a row, after a column step has taken a part out of b. It has no ω and no GMRES.",
}
WITH_GMRES = (
    "Inner steps give a direction z. GMRES jumps (◆) to the best sum of the z, and shifts the "
    "lines for the next z."
)
MEETING = "Each equation is a line, and the solution lies on all of them."
NOT_MEETING = "These lines share no point, so Ax = b has no solution."
PAPER_RULES = ("k", "rk", "grk", "gk")
MOST_OWN_BUTTONS = 3  # further methods of the user's are in the list


def with_buttons() -> list[str]:
    """The iterations that have a button of their own even when they are not shown."""
    own = [name for name in iterations() if is_users(name)]
    return [*PAPER_RULES, *own[:MOST_OWN_BUTTONS]]


def menu() -> Data:
    """The scripts put these texts into HTML, and a method's label is a user's text."""
    always = with_buttons()
    rules = {
        name: {
            "label": escape(LABELS[name]),
            "swatch": method_name(name),
            "colour": style_of(name).colour,
            "dash": style_of(name).dash,
            "choice": "is a method of yours." if is_users(name) else CHOICES[name],
            "always": name in always,
        }
        for name in iterations()
    }
    return {"presets": {name: preset.label for name, preset in PRESETS.items()}, "rules": rules}


def describe(plane: PlaneSystem, keys: GeometryKeys) -> Data:
    """`valley` has the axes of the level sets of ‖b − Ax‖: a direction, and width over length."""
    _, sizes, axes = np.linalg.svd(plane.A)
    width = sizes[1] / sizes[0] if plane.rank == 2 else 0
    return {
        "preset": None if keys.lines else keys.preset,
        "note": _note(plane, keys),
        "lines": np.column_stack([plane.A, plane.b]).tolist(),
        "start": plane.x0.tolist(),
        "omega": plane.omega,
        "gmres": keys.gmres,
        "curve": keys.curve,
        "unique": plane.rank == 2,
        "consistent": plane.consistent,
        "target": plane.target.tolist(),
        "shortest": plane.shortest.tolist(),
        "valley": {"along": axes[1].tolist(), "width": width},
        "walks": [_walk(name, plane, keys.curve) for name in plane.walks],
    }


def _note(plane: PlaneSystem, keys: GeometryKeys) -> str:
    if plane.unaided and plane.consistent:
        return WITH_GMRES
    if keys.lines or plane.unaided:
        return MEETING if plane.consistent else NOT_MEETING
    preset = PRESETS[keys.preset]
    return " ".join([preset.notice, *filter(None, map(preset.remarks.get, keys.rules))])


def _walk(name: str, plane: PlaneSystem, curve: str) -> Data:
    walk, unaided = plane.walks[name], plane.unaided.get(name)
    return {
        "rule": name,
        **_path(walk, curve),
        "solved": walk.solved,
        "moves": [_move(plane, walk, index) for index in range(len(walk.moves))],
        "unaided": unaided and _path(unaided, curve),
    }


def _path(walk: Walk, curve: str) -> Data:
    return {"points": walk.points.tolist(), "sizes": _short(walk.sizes(curve))}


def _move(plane: PlaneSystem, walk: Walk, index: int) -> Data:
    """A step of GMRES has `weights`. Only a single projection has a `row`.

    `shifted` says that the step did not see b − Ax, and `aim` is then its line.
    """
    move, residual = walk.moves[index], _short(plane.residual_seen(walk, index))
    if isinstance(move, Combination):
        return {
            "to": move.x.tolist(),
            "row": None,
            "residual": residual,
            "origin": move.origin.tolist(),
            "directions": move.directions.tolist(),
            "weights": move.weights.tolist(),
        }
    aim = plane.shifted_line(walk, index)
    return {
        "to": move.x.tolist(),
        "row": move.row,
        "residual": residual,
        "odds": _short(move.odds),
        "thresholds": _short(move.thresholds),
        "shifted": plane.is_shifted(walk, index),
        "aim": None if aim is None else aim.tolist(),
    }


def _short(values: Array | None) -> list[float] | None:
    """Enough digits to show. A drag sends these many times a second."""
    return None if values is None else [float(f"{value:.5g}") for value in values]
