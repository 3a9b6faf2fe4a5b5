"""One outer step: the pseudocode, and beside it the one thing that the lit line makes."""

from collections.abc import Callable

from kaczlab.dashboard.ui.html import Child, h
from kaczlab.dashboard.views.inside.algorithm import fullest, lines_of, pseudocode
from kaczlab.dashboard.views.inside.curve import outer_curve, true_residuals
from kaczlab.dashboard.views.inside.state import InsideState, idea, named, nothing, panel
from kaczlab.dashboard.views.inside.symbols import counted, maths
from kaczlab.dashboard.views.inside.topics import inner_lines, outer_lines
from kaczlab.dashboard.views.inside.topics.line import Explanation, Place
from kaczlab.studies.inside.recording import WITHOUT_INNER, RecordedSolve, why_not_recorded
from kaczlab.studies.methods import LABELS

LINES: dict[str, Callable[[InsideState], Explanation]] = {
    "v": inner_lines.right_hand_side,
    "rows": inner_lines.row_steps,
    "stop": inner_lines.stopping,
    "z": inner_lines.direction,
    "w": outer_lines.product,
    "h": outer_lines.column,
    "y": outer_lines.weights,
    "x": outer_lines.solution,
}


def draw(state: InsideState) -> Child:
    keys, runs = state.keys, state.study.recordings
    curves = {run.method: true_residuals(run) for run in runs}
    reached = keys.k - (keys.line != "x")
    other = state.study.with_usual_eta if keys.line == "stop" else None
    side = (
        state.shows("algorithm") and pseudocode(fullest(runs), keys.line, keys.k),
        state.shows("curve") and outer_curve(state, "Residual", curves, reached, other),
    )
    line = LINES[keys.line](state)
    panels = [_panel(state, run, line) for run in runs]
    lit = h("p.lit", maths(fullest(runs)[keys.line]))  # for a phone, where the rail is far below
    shown = idea(line.title, line.sentence, panels, line.tools)
    return any(side) and h("div.rail", side), shown, lit


def _panel(state: InsideState, run: RecordedSolve, line: Explanation) -> Child:
    keys, method, own = state.keys, run.method, lines_of(run)
    if (step := run.nearest(keys.k)) is None:
        why = why_not_recorded(state.study.system) or f"It took no step. {run.result.message}"
        return panel(method, named(state, method), nothing(why))
    if keys.line not in own:
        why = WITHOUT_INNER.get(method, f"{LABELS[method]} has no GMRES around its row steps.")
        return panel(method, named(state, method), nothing(why))
    remark: Child = None
    if step.k < keys.k:
        ended = step.k == run.result.outer
        remark = f"ended after {counted(step.k, 'step')}" if ended else f"at step {step.k:,}"
    elif len({lines_of(one).get(keys.line) for one in state.study.recordings}) > 1:
        remark = maths(own[keys.line])
    return panel(method, named(state, method, remark), *line.draw(Place(state, run, step)))
