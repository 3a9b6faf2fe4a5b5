"""Why x is the shortest solution: no z has a part outside the row space."""

import numpy as np
from scipy.linalg import norm

from kaczlab.dashboard.ui.controls import keys_button, slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside.chart import Axis, Chart
from kaczlab.dashboard.views.inside.scene import Scene, idea, named, nothing, panel
from kaczlab.dashboard.views.inside.symbols import counted
from kaczlab.studies.formatting import count, small
from kaczlab.studies.inside.recording import Recording, why_not_recorded
from kaczlab.studies.inside.row_space import Outside, with_null_part
from kaczlab.studies.style import style_of

TITLE = "Every z is made of rows, so x is the shortest solution"
SENTENCE = (
    "Row steps add only rows, and GMRES adds only z. So x has no part in the null space of A. "
    "Add one: Ax stays the same, and x gets longer."
)
SHARES = (np.arange(-20, 21) / 20).tolist()
ROUNDING = 1e-17, 1e-9


def draw(scene: Scene) -> Child:
    study = scene.study
    if not study.findings:
        why = study.absent or why_not_recorded(study.system) or "The solve took no step."
        return idea(TITLE, SENTENCE, [panel(None, None, nothing(why))])
    runs = [run for run in study.recordings if run.method in study.findings]
    if study.findings[runs[0].method].null_vector is None:
        return idea(TITLE, SENTENCE, [panel(None, None, _no_null_space(scene))])
    panels = [_measured(scene, run, study.findings[run.method]) for run in runs]
    shares = {t: f"{t:+g} ‖x‖".replace("-", "−") for t in sorted({*SHARES, scene.keys.null})}
    tools = slider("Add a null vector", "null", scene.keys.null, shares | {0: "none"}, live=True)
    return idea(TITLE, SENTENCE, [*panels, _plane(scene, runs[0])], tools)


def _no_null_space(scene: Scene) -> Html:
    m, n = scene.study.system.A.shape
    if scene.study.scan:
        offer = keys_button("Use only 6 angles", {"matrix.angles": "6"}, kind="filled")
    elif m > n:
        transpose = str(int(not scene.settings.transpose))
        offer = keys_button("Transpose A", {"transpose": transpose}, kind="filled")
    else:
        offer = keys_button("Take a wide random matrix", {"matrix": "random"}, kind="filled")
    why = f"This A has rank {count(n)}, as many as its columns. So there is only one solution. "
    return nothing((why, h("br"), offer))


def _measured(scene: Scene, run: Recording, outside: Outside) -> Html:
    look, colour, last = scene.look, style_of(run.method).colour, run.result.outer
    across = Axis("outer step k", 0.5 - 0.02 * last, 0.5 + 1.02 * last, "count")
    chart = Chart(look, across, Axis("share in the null space", ROUNDING[0] / 3, 300, "log"))
    chance = float(np.sqrt(outside.nullity / len(run.result.x)))
    chart.guide([across.low, across.high], [chance, chance])
    chart.words(across.low, chance, "a random vector", "top_left", look.muted)
    chart.curve(list(outside.x), list(outside.x.values()), run.method)
    chart.points(list(outside.z), list(outside.z.values()), colour, 6, hollow=True)
    most = max(*outside.z.values(), *outside.x.values(), 0)
    chart.words(across.low, 3 * most, "○ each z   — each x" if outside.z else "x", "bottom_left")
    reading = f"At most {small(most)}" + (", which is rounding." if most < ROUNDING[1] else ".")
    drawn = chart.draw("The share of each z and x that lies outside the row space")
    return panel(run.method, named(scene, run.method), drawn, reading)


def _plane(scene: Scene, run: Recording) -> Html:
    """The plane of x and of one null vector, in units of ‖x‖."""
    look, share, system = scene.look, scene.keys.null, scene.study.system
    outside, x, colour = scene.study.findings[run.method], run.result.x, style_of(run.method).colour
    moved = with_null_part(x, outside.null_vector, share)
    length = float(norm(moved) / (norm(x) or 1))
    nullity = counted(outside.nullity, "dimension")
    across = Axis(f"null space ({nullity})", -1.15, 1.15)
    chart = Chart(look, across, Axis("row space", -0.1, 1.3), square=True)
    turn = np.linspace(0, np.pi, 60)
    chart.guide(np.cos(turn), np.sin(turn))
    chart.line([-9, 9], [1, 1], look.accent, width=1.6)
    chart.words(-1.15, 1, "the same Ax", "bottom_left", look.accent)
    chart.line([0, share], [0, 1], look.ink, width=1.8)
    chart.line([0, 0], [0, 1], colour)
    chart.points([0, share], [0, 1], look.ink, 8)
    chart.points(0, 1, colour, 10)
    chart.words(0, 1.02, "x", "bottom_center", colour)
    drawn = chart.draw("x, and x with a null vector added", drag="inside.null")
    residual = small(system.measure(moved)[0])
    reading = "Length ", h("b", f"{length:.3f} ‖x‖"), ", residual ", h("b", residual)
    return panel(run.method, named(scene, run.method, "with a null vector"), drawn, reading)
