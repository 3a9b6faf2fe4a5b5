"""The error of x along the singular vectors of A, step by step."""

import numpy as np

from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside import tiles
from kaczlab.dashboard.views.inside.chart import Axis, Chart, log_axis
from kaczlab.dashboard.views.inside.curve import outer_curve, true_residuals
from kaczlab.dashboard.views.inside.scene import Scene, idea, named, nothing, panel
from kaczlab.dashboard.views.settings import setting
from kaczlab.studies.formatting import small
from kaczlab.studies.inside.errors import SplitError
from kaczlab.studies.inside.recording import Recording, why_not_recorded
from kaczlab.studies.style import style_of

TITLE = "The error along large singular values goes first"
EXACT = "An error along a small singular value hardly shows in the residual, so it goes last."
NOISY = (
    "Noise in b is divided by the singular values. Once the solve reaches the small ones, "
    "it takes in more noise than it removes error."
)
DEPTH = 1e-9  # the axis shows no more than this below the first error


def draw(scene: Scene) -> Child:
    study, k = scene.study, scene.keys.k
    sentence, tools = NOISY if study.system.noise else EXACT, setting(scene.settings, "noise")
    if not study.findings:
        why = study.absent or why_not_recorded(study.system) or "The solve took no step."
        curves = {run.method: true_residuals(run) for run in study.recordings}
        side = h("div.rail", outer_curve(scene, "Residual", curves, k))
        return side, idea(TITLE, sentence, [panel(None, None, nothing(why))])
    runs = [run for run in study.recordings if run.method in study.findings]
    curves = {method: (split.outer, split.totals) for method, split in study.findings.items()}
    side = h("div.rail", _pictures(scene, runs), outer_curve(scene, "Error", curves, k))
    panels = [_panel(scene, run, study.findings[run.method]) for run in runs]
    return scene.shows("curve") and side, idea(TITLE, sentence, panels, tools)


def _pictures(scene: Scene, runs: list[Recording]) -> Child:
    scan, image = scene.study.scan, scene.study.system.problem.image
    if scan is None or image is None:
        return None
    steps = filter(None, (run.nearest(scene.keys.k) for run in runs))
    drawn = (
        tiles.tile(tiles.of_columns(scan, step.x, image.max()), "x", f"at step {step.k:,}")
        for step in steps
    )
    return h("section.iterates.card", tiles.row(*drawn), aria_label="x as a picture")


def _panel(scene: Scene, run: Recording, split: SplitError) -> Html:
    look, colour, now = scene.look, style_of(run.method).colour, split.at(scene.keys.k)
    every = np.concatenate([one.bands.ravel() for one in scene.study.findings.values()])
    groups, noisy, top = np.arange(1, len(now) + 1), split.noise.any(), split.bands[0].max()
    up = log_axis("error", np.clip(every, DEPTH * top, top / DEPTH), 1.5 * top, room=0.1)
    ends = f"from σ = {small(split.largest)} down to {small(split.least)}"
    chart = Chart(look, Axis(f"groups, {ends}", 0.4, len(now) + 0.6, "count"), up)
    chart.bars(groups, split.bands[0], look.muted, 0.16)
    chart.bars(groups, now, colour)
    chart.words(
        0.6, up.high, "grey: at the start" + "   ─ the noise in A⁺b" * bool(noisy), "top_left"
    )
    if noisy:
        edges = np.repeat(np.arange(len(now) + 1) + 0.5, 2)[1:-1]
        chart.line(edges, np.repeat(split.noise, 2), look.ink, width=1.5)
    best = f" It is least at step {split.best:,}: {small(np.nanmin(split.totals))}."
    if split.best == split.outer[-1]:
        best = " The solve ends before it grows."
    total = h("b", small(float(np.hypot.reduce(now))))
    reading = "The error is ", total, " of the solution’s length.", bool(noisy) and best
    drawn = chart.draw("The error in each group of singular values")
    return panel(run.method, named(scene, run.method), drawn, reading)
