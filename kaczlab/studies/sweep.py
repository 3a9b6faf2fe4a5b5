"""The tuner's sweep over ω as a figure: each method's residual after ℓmax steps, and the choice."""

from collections.abc import Iterator

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.figures import INK, PAPER, Axis, Band, Figure, Line, Mark, Points, Rule, Stroke, Texts
from kaczlab.figures.figure import SHOWN
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.methods import LABELS, families
from kaczlab.studies.style import style_of
from kaczlab.studies.trace import Trace

CHOICE = "the tuner’s choice"
HIGHEST = 10  # the largest residual that the axis shows


def sweep_figure(tuned: Comparison | None, omega: float | None = None) -> Figure:
    """`tuned` is a race that chose its own ω. An `omega` that was set by hand is drawn on it."""
    swept = {trace.method: trace for trace in (tuned.traces if tuned else ()) if len(trace.sweep)}
    traces = [swept[first] for first, *_ in families(swept).values()]  # twins sweep alike
    marks = [mark for trace in traces for mark in _marks(trace, omega)]
    heights = np.concatenate([[0.2], *(_shown(trace.sweep["residual"]) for trace in traces)])
    y = Axis("residual at ℓmax", scale="log").spanning(0.85 * heights.min(), heights.max(), 1)
    if omega is not None:
        anchor = "top_left" if omega < 1.4 else "top_right"
        marks += (
            Rule(x=omega, stroke=Stroke(INK, width=1.2)),
            Texts(omega, y.span[1], f"your ω = {omega:g}", anchor),
        )
    summary = "The residual after ℓmax inner steps, against ω. The table has the ω that was used."
    return Figure(Axis("relaxation ω", 0, 2), y, marks, summary)


def residual_at(trace: Trace, omega: float) -> float:
    """The median of the trace's sweeps, between the values of ω that were tried."""
    omegas, (_, median, _) = trace.sweep_band
    return float(np.exp(np.interp(omega, omegas, np.log(_shown(median)))))


def _marks(trace: Trace, by_hand: float | None) -> Iterator[Mark]:
    stroke, label = style_of(trace.method), LABELS[trace.method]
    omegas, (least, median, largest) = trace.sweep_band
    yield Line(omegas, median, stroke, label)
    if len(trace.sweep) > len(omegas):
        yield Band(omegas, least, largest, stroke.colour)
    if by_hand is not None and omegas[0] <= by_hand <= omegas[-1]:
        height = residual_at(trace, by_hand)
        yield Points(by_hand, height, stroke.colour, 9, marker="square", fill=PAPER)
    if (omega := trace.omega) is not None:
        tip = f"{label}: the tuner’s ω is {omega:g}"
        yield Points(omega, residual_at(trace, omega), stroke.colour, 12, tips=tip, label=CHOICE)


def _shown(residuals: Array) -> Array:
    """A sweep that diverges must not flatten the others."""
    return np.clip(np.nan_to_num(residuals, nan=HIGHEST), SHOWN[0], HIGHEST)
