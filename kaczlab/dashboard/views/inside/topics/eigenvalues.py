"""Why a method takes so many outer steps: the eigenvalues that GMRES sees."""

import numpy as np

from kaczlab.dashboard.ui.blocks import method_name
from kaczlab.dashboard.ui.controls import keys_button, slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside.chart import Axis, Chart
from kaczlab.dashboard.views.inside.jobs import GRAM
from kaczlab.dashboard.views.inside.scene import Scene, idea, nothing, panel
from kaczlab.dashboard.views.inside.symbols import counted, maths
from kaczlab.dashboard.views.settings import OMEGAS, SLIDERS
from kaczlab.studies.formatting import count, listing, small
from kaczlab.studies.inside.eigenvalues import FIXED_B, Spectrum
from kaczlab.studies.inside.recording import WITHOUT_INNER, Recording, why_not_recorded
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import NEUTRAL, style_of

TITLE = "The eigenvalues that GMRES sees"
SENTENCE = (
    "The inner iteration is z = Bv, so GMRES sees AB. Eigenvalues near 0 cost outer steps, and "
    "more inner work gathers them at 1. The bars count the points."
)
SWEEPS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)
NEAR = 0.1
BIN = 0.05
FARTHEST = 4  # from 0, that the plane reaches


def draw(scene: Scene) -> Child:
    study = scene.study
    heading = h("b", "No inner iteration"), " ", h("span.muted", maths("AA^T, scaled"))
    if plain := study.findings.get(GRAM):
        first = panel(None, heading, *_plane(scene, plain, NEUTRAL))
    else:
        first = panel(None, heading, nothing(study.absent))
    panels = [first, *(_panel(scene, run) for run in study.recordings)]
    return idea(TITLE, (SENTENCE, _on_ritz_values(scene)), panels, _tools(scene))


def _on_ritz_values(scene: Scene) -> Child:
    found = {name: one for name, one in scene.study.findings.items() if one and not one.exact}
    if not found:
        return None
    if found.keys() <= set(FIXED_B):
        return " A is too large for them, so the Ritz values of H stand in."
    offer = not set(FIXED_B) & set(scene.keys.methods) and keys_button(
        "Show NE-SOR, which has one", {"shown": "ne-sor"}, kind="bare"
    )
    names = listing([LABELS[name] for name in found])
    return f" With {names} there is no fixed B, so the Ritz values of H stand in. ", offer


def _panel(scene: Scene, run: Recording) -> Html:
    method, spectrum = run.method, scene.study.findings[run.method]
    if spectrum is None:
        why = WITHOUT_INNER.get(method) or why_not_recorded(scene.study.system)
        return panel(method, method_name(method), nothing(why or "It has made no matrix H."))
    kind = "AB" if spectrum.exact else "Ritz values"
    heading = method_name(method), " ", h("span.muted", kind)
    return panel(method, heading, *_plane(scene, spectrum, style_of(method).colour))


def _plane(scene: Scene, spectrum: Spectrum, colour: str) -> tuple[Child, Child]:
    """All planes have one scale. Points hide each other, so bars behind them count them."""
    every = np.concatenate(
        [[0, 1.25], *(one.values for one in scene.study.findings.values() if one)]
    )
    low, high = (
        round(float(np.clip(end, -FARTHEST, FARTHEST)) / BIN)
        for end in (every.real.min(), every.real.max())
    )
    reach = 1.15 * float(np.clip(abs(every.imag).max(), 0.25, FARTHEST))
    across = Axis("real part", (low - 1) * BIN, (high + 1) * BIN)
    chart = Chart(scene.look, across, Axis("imaginary part", -reach, reach))
    values, result = spectrum.values, spectrum.result
    counts, edges = np.histogram(values.real, (np.arange(low, high + 2) - 0.5) * BIN)
    heights = reach * (2 * counts / len(values) - 1)
    chart.bars(edges[:-1] + BIN / 2, heights, colour, 0.3, 0.85 * BIN)
    chart.guide([1, 1], [-reach, reach])
    chart.points(values.real, values.imag, colour, 6 if len(values) < 200 else 4, alpha=0.6)
    near = f"{100 * np.mean(abs(values - 1) < NEAR):.0f} % are within {NEAR} of 1"
    reading = (
        h("b.figure", counted(result.outer, "outer step")),
        f", {count(result.inner)} inner" * bool(result.inner),
        ", not converged" * (not result.converged),
        h("br"),
        h("span.muted", f"{near}. The least is {small(abs(values).min())}."),
    )
    return chart.draw("Eigenvalues in the complex plane, and bars that count them"), reading


def _tools(scene: Scene) -> Child:
    """A value that the tuner chose is shown in grey, until the reader moves it."""
    settings, run = scene.settings, scene.study.recordings[0]
    result = run.result
    if result.omega is None or result.max_inner is None:
        return None
    omega, cap = settings.omega or result.omega, settings.max_inner or result.max_inner
    rows = len(result.visits) - result.zero_rows
    if run.method in FIXED_B:
        cap = -(-cap // rows) * rows
        caps = {one: counted(one // rows, "sweep") for one in sorted({cap, *_caps(rows, SWEEPS)})}
    else:
        caps = {one: count(one) for one in sorted({cap, *_caps(rows, (0.1, 0.25, 0.5, *SWEEPS))})}
    label, etas, _ = SLIDERS["eta"]
    tuned = (
        f"{omega:g}, tuned" * (not settings.omega),
        f"{caps[cap]}, tuned" * (not settings.max_inner),
    )
    return (
        slider("Relaxation ω", "omega", omega, OMEGAS, live=True, standby=tuned[0]),
        slider("Inner steps", "max_inner", cap, caps, live=True, standby=tuned[1]),
        run.method not in FIXED_B and slider(label, "eta", settings.eta, etas, live=True),
    )


def _caps(rows: int, sweeps: tuple[float, ...]) -> list[int]:
    return [max(round(rows * one), 1) for one in sweeps]
