"""A curve over the outer steps, drawn as far as the cursor. Dragging along it moves the cursor."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from kaczlab.common.arrays import Array
from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside.state import InsideState
from kaczlab.dashboard.views.inside.symbols import counted
from kaczlab.figures import MUTED, NEUTRAL, PAPER, Axis, Figure, Line, Mark, Points, Rule, Stroke
from kaczlab.figures.figure import SHOWN
from kaczlab.studies.formatting import count
from kaczlab.studies.inside.recording import RecordedSolve, runs_alone
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

FEW = 40  # steps: so many get markers, and more get a logarithmic axis, to show the first
REFERENCE = Stroke(NEUTRAL, width=2, alpha=0.7)  # of a run with other settings, to compare with

Curves = Mapping[str, tuple[Array, Array]]


def log_axis(label: str, *values: ArrayLike, ticks: int = 6, room: float = 0) -> Axis:
    """One that holds these values, with this share of `room` for words above them."""
    every = np.clip(np.concatenate([np.ravel(one) for one in values]), *SHOWN)
    low, high = float(np.nanmin(every)), float(np.nanmax(every))
    margin = max(1.3, (high / low) ** 0.05)
    return Axis(label, low / margin, high * margin * (high / low) ** room, "log", ticks)


def true_residuals(recording: RecordedSolve) -> tuple[Array, Array]:
    """Of a run that is too large to record, the solver's own estimates."""
    history = recording.result.history.residual
    if not recording.steps:
        return np.arange(len(history)), history
    residuals = [history[0], *(step.residual for step in recording.steps.values())]
    return np.array([0, *recording.steps]), np.array(residuals)


def outer_curve(
    state: InsideState, title: str, curves: Curves, reached: int, other: RecordedSolve | None = None
) -> Html:
    """The steps after `reached` are faint. The residuals of the `other` run are grey."""
    every = [*curves.values(), *([true_residuals(other)] if other else [])]
    last = max(1, *(steps[-1] for steps, _ in every))
    across = (
        Axis("", 0.7, 1.3 * last, "log", 4)
        if last > FEW
        else Axis("", -0.04 * last, 1.04 * last, "count", 4)
    )
    up = log_axis("", 1, *(y for _, y in every), ticks=3)
    marks: list[Mark] = [Rule(x=state.keys.k, stroke=Stroke(MUTED, width=0.8))]
    if other:
        steps, values = every[-1]
        marks.append(Line(np.maximum(steps, across.span[0]), values, REFERENCE, _with_eta(other)))
    runs = [run for run in state.study.recordings if run.method in curves]
    for run in runs:
        steps, values = curves[run.method]
        marks += _marks(run, np.maximum(steps, across.span[0]), values, reached)
    marked = {text.partition(":")[0].lower() for run in runs for text in run.changes.values()}
    summary = f"{title} against the outer steps"
    figure = Figure(across, up, marks, summary, title=summary)
    return card(
        "outer",
        title,
        state.show(title.lower(), figure, drag="inside.scrub"),
        (_totals(run, LABELS[run.method], style_of(run.method)) for run in runs),
        _totals(other, _with_eta(other), REFERENCE) if other else None,
        hint="by outer step" + "".join(f" · ◇ {kind}" for kind in sorted(marked)),
    )


def _with_eta(run: RecordedSolve) -> str:
    return f"η = {run.eta:g}"


def _marks(run: RecordedSolve, steps: Array, values: Array, reached: int) -> list[Mark]:
    stroke, done = style_of(run.method), steps < reached + 1
    changes = np.array(list(run.changes), int) - 1
    heights = np.exp(np.interp(changes, steps, np.log(np.maximum(values, 1e-300))))
    dotted = done & (len(steps) <= FEW + 1)
    return [
        Line(steps, values, replace(stroke.faint(), marker=None)),
        Line(steps[done], values[done], stroke, LABELS[run.method]),
        Points(steps[dotted], values[dotted], stroke.colour, 5),
        Points(changes, heights, stroke.colour, 11, marker="diamond", fill=PAPER),
        Points(steps[done][-1], values[done][-1], stroke.colour, 10),
    ]


def _totals(run: RecordedSolve, name: str, stroke: Stroke) -> Child:
    result = run.result
    alone = runs_alone(run.method)
    work = counted(result.inner, "row step") if alone else counted(result.outer, "step")
    if not result.converged:
        work = f"not converged in {work}"
    elif result.inner and not alone:
        work = f"{count(result.outer)} outer, {count(result.inner)} inner steps"
    return h("p.totals", h("b", name, style=f"border-color: {stroke.colour}"), f": {work}")
