"""Why a method takes so many outer steps: the eigenvalues that GMRES sees."""

import numpy as np

from kaczlab.dashboard.ui.blocks import method_name
from kaczlab.dashboard.ui.controls import keys_button, slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside.jobs import GRAM
from kaczlab.dashboard.views.inside.state import InsideState, idea, nothing, panel
from kaczlab.dashboard.views.inside.symbols import counted, maths
from kaczlab.dashboard.views.settings import OMEGAS, SLIDERS
from kaczlab.figures import (
    MUTED,
    NEUTRAL,
    Axis,
    Boxes,
    Figure,
    Mark,
    Points,
    Rule,
    Texts,
)
from kaczlab.studies.formatting import count, listing, small
from kaczlab.studies.inside.eigenvalues import FIXED_B, Spectrum
from kaczlab.studies.inside.recording import (
    WITHOUT_INNER,
    RecordedSolve,
    runs_alone,
    why_not_recorded,
)
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

TITLE = "The eigenvalues that GMRES sees"
SENTENCE = (
    "The inner iteration is z = Bv, so GMRES sees AB. Eigenvalues near 0 cost outer steps, and "
    "more inner work gathers them at 1."
)
NO_GMRES = "It runs with no GMRES, so there is no matrix H to take eigenvalues from."
SWEEPS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128)
NEAR = 0.1
BIN = 0.05
FARTHEST = 4  # from 0, that the plane reaches
_FULL_BAR = 1.6  # the height of a bar with all the eigenvalues, where the plot's is 2


def draw(state: InsideState) -> Child:
    study = state.study
    heading = h("b", "No inner iteration"), " ", h("span.muted", maths("AA^T, scaled"))
    if plain := study.findings.get(GRAM):
        first = panel(None, heading, *_plane(state, plain, None))
    else:
        first = panel(None, heading, nothing(study.absent))
    panels = [first, *(_panel(state, run) for run in study.recordings)]
    return idea(TITLE, (SENTENCE, _on_ritz_values(state)), panels, _tools(state))


def _on_ritz_values(state: InsideState) -> Child:
    found = {name: one for name, one in state.study.findings.items() if one and not one.exact}
    if not found:
        return None
    if found.keys() <= set(FIXED_B):
        return " A is too large for them, so the Ritz values of H stand in."
    offer = not set(FIXED_B) & set(state.keys.methods) and keys_button(
        "Show NE-SOR, which has one", {"shown": "ne-sor"}, kind="bare"
    )
    names = listing([LABELS[name] for name in found])
    return f" With {names} there is no fixed B, so the Ritz values of H stand in. ", offer


def _panel(state: InsideState, run: RecordedSolve) -> Html:
    method, spectrum = run.method, state.study.findings[run.method]
    if spectrum is None:
        why = WITHOUT_INNER.get(method) or why_not_recorded(state.study.system)
        why = why or (NO_GMRES if runs_alone(method) else "It has made no matrix H.")
        return panel(method, method_name(method), nothing(why))
    kind = "AB" + " of one sweep" * runs_alone(method) if spectrum.exact else "Ritz values"
    heading = method_name(method), " ", h("span.muted", kind)
    return panel(method, heading, *_plane(state, spectrum, method))


def _plane(state: InsideState, spectrum: Spectrum, method: str | None) -> tuple[Child, Child]:
    """All planes have one scale. Points hide each other, so bars behind them count them."""
    spectra = [one for one in state.study.findings.values() if one]
    every = np.concatenate([[0, 1.25], *(np.r_[one.values, one.of_one_sweep] for one in spectra)])
    low, high = (
        round(float(np.clip(end, -FARTHEST, FARTHEST)) / BIN)
        for end in (every.real.min(), every.real.max())
    )
    reach = 1.15 * float(np.clip(abs(every.imag).max(), 0.25, FARTHEST))
    across = Axis("real part", (low - 1) * BIN, (high + 1) * BIN, ticks=4)
    values, earlier = spectrum.values, spectrum.of_one_sweep
    colour, size = style_of(method).colour if method else NEUTRAL, 7 if len(values) < 200 else 5
    counts, edges = np.histogram(values.real, (np.arange(low, high + 2) - 0.5) * BIN)
    middles, heights = edges[:-1] + BIN / 2, reach * (_FULL_BAR * counts / len(values) - 1)
    key = "bars: the share of the eigenvalues" + "\ngrey: with 1 sweep" * bool(len(earlier))
    tallest, share = counts.argmax(), f"{100 * counts.max() / len(values):.0f} %"
    marks: list[Mark] = [
        Boxes.bars(middles, heights, colour, base=-reach, width=0.85 * BIN, alpha=0.35),
        Rule(x=1),
        Points(earlier.real, earlier.imag, NEUTRAL, size, alpha=0.35),
        Points(values.real, values.imag, colour, size, alpha=0.7),
        Texts(across.span[0], reach, key, "top_left", MUTED, size=0.8),
        Texts(middles[tallest] + BIN / 2, -reach, share, "bottom_left"),
    ]
    summary = "Eigenvalues in the complex plane, and bars that count them"
    figure = Figure(across, Axis("imaginary part", -reach, reach, ticks=4), marks, summary)
    result, near = spectrum.result, 100 * np.mean(abs(values - 1) < NEAR)
    alone = bool(method and runs_alone(method))
    reading = (
        h(
            "b.figure",
            counted(*(result.inner, "row step") if alone else (result.outer, "outer step")),
        ),
        f", {count(result.inner)} inner" * bool(result.inner and not alone),
        ", not converged" * (not result.converged),
        h("br"),
        h(
            "span.muted",
            f"{near:.0f} % are within {NEAR} of 1. The least is {small(abs(values).min())}.",
        ),
    )
    return state.show(f"{method or 'no-inner-iteration'}-eigenvalues", figure), reading


def _tools(state: InsideState) -> Child:
    """A value that the tuner chose is shown in grey, until the reader moves it."""
    settings, run = state.settings, state.study.recordings[0]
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
    relaxation = slider("Relaxation ω", "omega", omega, OMEGAS, live=True, standby=tuned[0])
    if runs_alone(run.method):
        return relaxation
    return (
        relaxation,
        slider("Inner steps", "max_inner", cap, caps, live=True, standby=tuned[1]),
        run.method not in FIXED_B and slider(label, "eta", settings.eta, etas, live=True),
    )


def _caps(rows: int, sweeps: tuple[float, ...]) -> list[int]:
    return [max(round(rows * one), 1) for one in sweeps]
