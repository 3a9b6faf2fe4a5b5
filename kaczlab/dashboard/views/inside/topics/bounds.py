"""The first inner iteration of RK, GRK and GK beside the bound that is known for each."""

import numpy as np

from kaczlab.dashboard.ui.blocks import method_name
from kaczlab.dashboard.ui.controls import slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside.curve import log_axis
from kaczlab.dashboard.views.inside.state import InsideState, idea, nothing, panel
from kaczlab.dashboard.views.inside.symbols import maths
from kaczlab.dashboard.views.settings import OMEGAS
from kaczlab.figures import (
    Axis,
    Figure,
    Line,
    Mark,
    Stroke,
    Texts,
)
from kaczlab.studies.formatting import count, small
from kaczlab.studies.inside.bounds import RUNS, SOURCES, Bound
from kaczlab.studies.inside.replay import Decay
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

TITLE = "The inner iteration beside the bounds that are known for it"
SENTENCE = (
    "A bound says what share of the squared error a row step must remove. σ is the least "
    "nonzero singular value."
)
GAINS = {
    "rk": "σ² / ‖A‖_F², in the mean",
    "grk": "a little more than RK’s",
    "gk": "σ² / (m max ‖α_i‖²)",
}


def draw(state: InsideState) -> Child:
    study = state.study
    if not study.findings:
        why = study.absent or "b has no part in the range of A, so there is nothing to solve."
        return idea(TITLE, SENTENCE, [panel(None, None, nothing(why))])
    panels = [_panel(state, method, *found) for method, found in study.findings.items()]
    omega = slider("Relaxation ω", "omega", state.settings.omega or 1.0, OMEGAS)
    return idea(TITLE, SENTENCE, panels, omega)


def _panel(state: InsideState, method: str, bound: Bound, decay: Decay) -> Html:
    decays = [decay for _, decay in state.study.findings.values()]
    last, end = max(one.counts[-1] for one in decays), max(float(decay.values[-1]), 1e-16)
    up = log_axis("error", *(one.values for one in decays), 1.2, room=0.1)
    counts = np.unique(np.linspace(0, last, 100).round())
    marks: list[Mark] = [
        Line(counts, bound.error(counts), Stroke(width=1.4)),
        Texts(last, max(bound.error(counts)[-1], up.span[0]), "bound", "bottom_right"),
        Line(decay.counts, decay.values, style_of(method), LABELS[method]),
    ]
    across = Axis("row steps", 0, 1.02 * last, "count", 4)
    figure = Figure(across, up, marks, "The error and its bound, by row step")
    heading = method_name(method), " ", h("span.muted", maths(GAINS[method]))
    runs = f" (mean of {RUNS} runs)" * bound.in_the_mean
    reading = (
        f"{small(end)} after {count(decay.counts[-1])} steps{runs}. The bound needs ",
        h("b", _steps(bound.steps_to(end))),
        ".",
        h("cite.muted", SOURCES[method]),
    )
    return panel(method, heading, state.show(f"{method}-bound", figure), reading)


def _steps(number: float) -> str:
    return count(number) if number < 1e9 else small(number)
