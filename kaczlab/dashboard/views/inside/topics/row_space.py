"""Why x is the shortest solution: no z has a part outside the row space."""

import numpy as np
from scipy.linalg import norm

from kaczlab.dashboard.ui.controls import keys_button, slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside.state import InsideState, idea, named, nothing, panel
from kaczlab.dashboard.views.inside.symbols import counted
from kaczlab.figures import (
    ACCENT,
    GUIDE,
    INK,
    MUTED,
    Axis,
    Boxes,
    Figure,
    Line,
    Mark,
    Points,
    Rule,
    Stroke,
    Texts,
)
from kaczlab.studies.formatting import count, small
from kaczlab.studies.inside.recording import RecordedSolve, why_not_recorded
from kaczlab.studies.inside.row_space import Outside, with_null_part
from kaczlab.studies.style import style_of

TITLE = "Every z is made of rows, so x is the shortest solution"
SENTENCE = (
    "Row steps add only rows, and GMRES adds only z. So x has no part in the null space of A. "
    "Add one: Ax stays the same, and x gets longer."
)
NOT_OF_ROWS = (
    "A z that is not made of rows can make x longer",
    "Only sums of rows have no part in the null space of A. Such a part leaves Ax as it is.",
)
SHARES = (np.arange(-20, 21) / 20).tolist()
ROUNDING = 1e-9
NOT_ROWS = 1e-4  # a share that no rounding explains


def draw(state: InsideState) -> Child:
    study = state.study
    if not study.findings:
        why = study.absent or why_not_recorded(study.system) or "The solve took no step."
        return idea(TITLE, SENTENCE, [panel(None, None, nothing(why))])
    runs = [run for run in study.recordings if run.method in study.findings]
    if study.findings[runs[0].method].null_vector is None:
        return idea(TITLE, SENTENCE, [panel(None, None, _no_null_space(state))])
    panels = [_measured(state, run, study.findings[run.method]) for run in runs]
    shares = {t: f"{t:+g} ‖x‖".replace("-", "−") for t in sorted({*SHARES, state.keys.null})}
    tools = slider("Add a null vector", "null", state.keys.null, shares | {0: "none"}, live=True)
    of_rows = all(one.largest <= NOT_ROWS for one in study.findings.values())
    words = (TITLE, SENTENCE) if of_rows else NOT_OF_ROWS
    return idea(*words, [*panels, _plane(state, runs[0])], tools)


def _no_null_space(state: InsideState) -> Html:
    m, n = state.study.system.A.shape
    if state.study.scan:
        offer = keys_button("Use only 6 angles", {"matrix.angles": "6"}, kind="filled")
    elif m > n:
        transpose = str(int(not state.settings.transpose))
        offer = keys_button("Transpose A", {"transpose": transpose}, kind="filled")
    else:
        offer = keys_button("Take a wide random matrix", {"matrix": "random"}, kind="filled")
    why = f"This A has rank {count(n)}, as many as its columns. So there is only one solution. "
    return nothing((why, h("br"), offer))


def _measured(state: InsideState, run: RecordedSolve, outside: Outside) -> Html:
    """A bar's height is the root mean square of x's coordinates along its directions."""
    n, rank, colour = len(run.result.x), outside.edges[-1], style_of(run.method).colour
    heights, own = outside.bands / np.sqrt(np.diff(outside.edges)), [*outside.x.values()][-1]
    null_part = float(np.hypot(own, state.keys.null))
    top, null_height = 1.3 * max(*heights, outside.nullity**-0.5), null_part / outside.nullity**0.5
    gap = 0.06 * np.diff(outside.edges)
    marks: list[Mark] = [
        Boxes(rank, n, 0, top, MUTED, 0.08),
        Boxes(outside.edges[:-1] + gap, outside.edges[1:] - gap, 0, heights, colour),
        Boxes(rank, n, 0, null_height, INK, 0.6),
        Texts(0, top, "row space", "top_left"),
        Texts(n, top, "null space", "top_right"),
        Texts((rank + n) / 2, null_height, f"{small(null_part)} ‖x‖", "bottom_center"),
    ]
    across = Axis(f"the {count(n)} singular vectors of A", 0, n, "count", 4, grid=False)
    summary = "The coordinates of x in the row space and in the null space"
    figure = Figure(across, Axis("size of x along them", 0, top, ticks=4), marks, summary)
    most = outside.largest
    verdict = ", which is rounding." if most < ROUNDING else "."
    which = "z or x" if outside.z else "x"
    reading = f"No {which} has a null part above {small(most)} of its length{verdict}"
    if most > NOT_ROWS:
        reading = f"Up to {small(most)} of a z or x lies in the null space."
    drawn = state.show(f"{run.method}-null-part", figure)
    return panel(run.method, named(state, run.method), drawn, reading)


def _plane(state: InsideState, run: RecordedSolve) -> Html:
    """The plane of x and of one null vector, in units of ‖x‖."""
    share, system = state.keys.null, state.study.system
    outside, x, colour = state.study.findings[run.method], run.result.x, style_of(run.method).colour
    moved = with_null_part(x, outside.null_vector, share)
    length = float(norm(moved) / (norm(x) or 1))
    nullity = counted(outside.nullity, "dimension")
    across = Axis(f"null space ({nullity})", -1.15, 1.15, ticks=4)
    turn = np.linspace(0, np.pi, 60)
    marks: list[Mark] = [
        Line(np.cos(turn), np.sin(turn), GUIDE),
        Rule(y=1, stroke=Stroke(ACCENT, width=1.6)),
        Texts(-1.15, 1, "the same Ax", "bottom_left", ACCENT),
        Line([0, share], [0, 1], Stroke(width=1.8)),
        Line([0, 0], [0, 1], Stroke(colour)),
        Points([0, share, 0], [0, 1, 1], [INK, INK, colour], [9, 9, 11]),
        Texts(0, 1.02, "x", "bottom_center", colour),
    ]
    up, summary = Axis("row space", -0.1, 1.3, ticks=4), "x, and x with a null vector added"
    figure = Figure(across, up, marks, summary, equal_aspect=True)
    drawn = state.show("null-vector", figure, drag="inside.null")
    residual = small(system.measure(moved)[0])
    reading = "Length ", h("b", f"{length:.3f} ‖x‖"), ", residual ", h("b", residual)
    return panel(run.method, named(state, run.method, "with a null vector"), drawn, reading)
