"""The error of x along the singular vectors of A, step by step."""

import numpy as np

from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside import tiles
from kaczlab.dashboard.views.inside.curve import log_axis, outer_curve, true_residuals
from kaczlab.dashboard.views.inside.state import InsideState, idea, named, nothing, panel
from kaczlab.dashboard.views.settings import setting
from kaczlab.figures import (
    MUTED,
    Axis,
    Boxes,
    Figure,
    Line,
    Mark,
    Stroke,
    Texts,
)
from kaczlab.studies.formatting import small
from kaczlab.studies.inside.errors import SplitError
from kaczlab.studies.inside.recording import RecordedSolve, why_not_recorded
from kaczlab.studies.style import style_of

TITLE = "The error along large singular values goes first"
EXACT = "An error along a small singular value hardly shows in the residual, so it goes last."
NOISY = (
    "Noise in b is divided by the singular values. Once the solve reaches the small ones, "
    "it takes in more noise than it removes error."
)
DEPTH = 1e-9  # the axis shows no more than this below the first error


def draw(state: InsideState) -> Child:
    study, k = state.study, state.keys.k
    sentence, tools = NOISY if study.system.noise else EXACT, setting(state.settings, "noise")
    if not study.findings:
        why = study.absent or why_not_recorded(study.system) or "The solve took no step."
        curves = {run.method: true_residuals(run) for run in study.recordings}
        side = h("div.rail", outer_curve(state, "Residual", curves, k))
        return side, idea(TITLE, sentence, [panel(None, None, nothing(why))])
    runs = [run for run in study.recordings if run.method in study.findings]
    curves = {method: (split.outer, split.totals) for method, split in study.findings.items()}
    side = h("div.rail", _pictures(state, runs), outer_curve(state, "Error", curves, k))
    panels = [_panel(state, run, study.findings[run.method]) for run in runs]
    return state.shows("curve") and side, idea(TITLE, sentence, panels, tools)


def _pictures(state: InsideState, runs: list[RecordedSolve]) -> Child:
    scan, image = state.study.scan, state.study.system.problem.image
    if scan is None or image is None:
        return None
    steps = filter(None, (run.nearest(state.keys.k) for run in runs))
    drawn = (tiles.Tile(step.x, "x", f"at step {step.k:,}", top=image.max()) for step in steps)
    row = tiles.row("inside-x", scan, *drawn)
    return h("section.iterates.card", row, aria_label="x as a picture")


def _panel(state: InsideState, run: RecordedSolve, split: SplitError) -> Html:
    colour, now = style_of(run.method).colour, split.at(state.keys.k)
    every = np.concatenate([one.bands.ravel() for one in state.study.findings.values()])
    groups, noisy, top = np.arange(1, len(now) + 1), split.noise.any(), split.bands[0].max()
    up = log_axis("error", np.clip(every, DEPTH * top, top / DEPTH), 1.5 * top, room=0.1)
    ends = f"from σ = {small(split.largest)} down to {small(split.least)}"
    across, (low, high) = Axis(f"groups, {ends}", 0.4, len(now) + 0.6, "count", 4), up.span
    key = "grey: at the start" + "   ─ the noise in A⁺b" * bool(noisy)
    marks: list[Mark] = [
        Boxes.bars(groups, np.maximum(split.bands[0], low), MUTED, base=low, alpha=0.16),
        Boxes.bars(groups, np.fmax(now, low), colour, base=low),
        Texts(0.6, high, key, "top_left"),
    ]
    if noisy:
        edges = np.repeat(np.arange(len(now) + 1) + 0.5, 2)[1:-1]
        marks.append(Line(edges, np.repeat(split.noise, 2), Stroke(width=1.5)))
    best = f" It is least at step {split.best:,}: {small(np.nanmin(split.totals))}."
    if split.best == split.outer[-1]:
        best = " The solve ends before it grows."
    total = h("b", small(float(np.hypot.reduce(now))))
    reading = "The error is ", total, " of the solution’s length.", bool(noisy) and best
    figure = Figure(across, up, marks, "The error in each group of singular values")
    drawn = state.show(f"{run.method}-error", figure)
    return panel(run.method, named(state, run.method), drawn, reading)
