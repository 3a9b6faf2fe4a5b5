"""A curve over the outer steps, drawn as far as the cursor. Dragging along it moves the cursor."""

from collections.abc import Mapping

import numpy as np

from kaczlab.arrays import Array
from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside.chart import Axis, Chart, log_axis
from kaczlab.dashboard.views.inside.scene import Scene
from kaczlab.dashboard.views.inside.symbols import counted
from kaczlab.studies.formatting import count
from kaczlab.studies.inside.recording import Recording
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

FEW = 40  # steps: so many get markers, and more get a logarithmic axis, to show the first

Curves = Mapping[str, tuple[Array, Array]]


def true_residuals(recording: Recording) -> tuple[Array, Array]:
    """Of a run that is too large to record, the solver's own estimates."""
    history = recording.result.history.residual
    if not recording.steps:
        return np.arange(len(history)), history
    residuals = [history[0], *(step.residual for step in recording.steps.values())]
    return np.array([0, *recording.steps]), np.array(residuals)


def outer_curve(scene: Scene, title: str, curves: Curves, reached: int) -> Html:
    """The steps after `reached` are faint."""
    last = max(1, *(steps[-1] for steps, _ in curves.values()))
    is_long = last > FEW
    across = (
        Axis("", 0.7, 1.3 * last, "log")
        if is_long
        else Axis("", -0.04 * last, 1.04 * last, "count")
    )
    up = log_axis("", 1, *(y for _, y in curves.values()), ticks=3)
    chart = Chart(scene.look, across, up)
    chart.line([scene.keys.k] * 2, [chart.y.low, chart.y.high], scene.look.muted, width=0.8)
    runs = [run for run in scene.study.recordings if run.method in curves]
    for run in runs:
        steps, values = curves[run.method]
        _add(chart, run, np.maximum(steps, across.low), values, reached)
    marked = {text.partition(":")[0].lower() for run in runs for text in run.changes.values()}
    return card(
        "outer",
        title,
        chart.draw(f"{title} against the outer steps", drag="inside.scrub"),
        (h("p.totals", _totals(run)) for run in runs),
        hint="by outer step" + "".join(f" · ◇ {kind}" for kind in sorted(marked)),
    )


def _add(chart: Chart, run: Recording, steps: Array, values: Array, reached: int) -> None:
    colour, done = style_of(run.method).colour, steps < reached + 1
    chart.curve(steps, values, run.method, alpha=0.25)
    chart.curve(steps[done], values[done], run.method)
    if len(steps) <= FEW + 1:
        chart.points(steps[done], values[done], colour, 4)
    changes = np.array(list(run.changes), int) - 1
    heights = np.exp(np.interp(changes, steps, np.log(np.maximum(values, 1e-300))))
    chart.points(changes, heights, colour, 11, marker="diamond", hollow=True)
    chart.points(steps[done][-1], values[done][-1], colour, 9)


def _totals(run: Recording) -> Child:
    result = run.result
    label = h("b", LABELS[run.method], style=f"border-color: {style_of(run.method).colour}")
    work = f"{count(result.outer)} outer" + f", {count(result.inner)} inner" * bool(result.inner)
    if not result.converged:
        return label, f" did not converge in {counted(result.outer, 'step')}"
    return label, f" {work} steps" if result.inner else f" {counted(result.outer, 'step')}"
