"""The convergence of a comparison as a figure, for the page, notebooks and files."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.figures import (
    MUTED,
    NEUTRAL,
    PAPER,
    Axis,
    Band,
    Figure,
    Label,
    Line,
    Mark,
    Points,
    Rule,
    Stroke,
    Texts,
)
from kaczlab.figures.figure import SHOWN
from kaczlab.solvers.result import Status
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import AXES, MEASURES
from kaczlab.studies.formatting import percent
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

CHANGE, DIVERGES = "restart or new stage", "diverges"  # the labels of points
_HIGHEST = 1e3  # a curve that diverges ends here, or it would flatten the others
_FEW_POINTS = 15  # up to so many, each point of a curve is marked
_MOST_POINTS = 400  # of a band

Curve = tuple[Array, Array]


def convergence_figure(
    race: Comparison | None,
    cost: str = "inner",
    measure: str = "residual",
    *,
    pinned: Comparison | None = None,
    log_x: bool = False,
    whole: Comparison | None = None,
) -> Figure:
    """A key of MEASURES against one of AXES. Several seeds give their median and a band.

    The `pinned` race is faint. If `race` is only the first part of a `whole`, it has its axes.
    """
    marks: list[Mark] = []
    if pinned:
        marks += _marks(pinned, pinned, cost, measure, log_x, faint=True)
    if race:
        marks += _marks(race, whole or race, cost, measure, log_x, faint=False)
    tolerance = race.options.rtol if race and measure == race.stop else None
    noise = race.summary.noise_level if race and measure == "residual" else 0
    label = MEASURES[measure].replace("A⁺b", race.summary.reference_name if race else "A⁺b")
    if whole and whole is not race:
        x, y = convergence_figure(whole, cost, measure, pinned=pinned, log_x=log_x).axes
    else:
        lines = [mark for mark in marks if isinstance(mark, Line)]
        x, y = _cost_axis(lines, cost, log_x), _measure_axis(lines, label, tolerance, noise)
    if tolerance:
        marks.append(Rule(y=tolerance, stroke=Stroke(NEUTRAL, width=1)))
    if noise:
        level = f"noise level, {percent(noise)} of ‖b‖"
        marks += Rule(y=noise), Texts(x.span[0], noise, level, "top_left", MUTED)
    return Figure(x, y, marks, f"{y.label} against {x.label}. The table has the last values.")


def convergence_panels(
    race: Comparison,
    cost: str,
    measure: str,
    *,
    pinned: Comparison | None = None,
    log_x: bool = False,
) -> list[Figure]:
    """By a count and by time, for a file. With the cost "seconds", the count is the inner steps."""
    costs = "inner" if cost == "seconds" else cost, "seconds"
    return [convergence_figure(race, one, measure, pinned=pinned, log_x=log_x) for one in costs]


def _marks(
    race: Comparison, whole: Comparison, cost: str, measure: str, log_x: bool, *, faint: bool
) -> Iterator[Mark]:
    for method in race.methods:
        runs, stroke = race.runs(method), style_of(method).faint(0.3 if faint else 1)
        label = Label(LABELS[method], " (pinned)" * faint)
        curves = [_shown(*run.curve(cost, measure), log_x) for run in runs]
        x, y = curves[0]
        if len(curves) > 1 and all(len(places) for places, _ in curves):
            (x, y), band = _median_and_band(curves)
            if not faint:
                yield Band(*band, stroke.colour)
        elif (
            not stroke.marker and len(whole.runs(method)[0].curve(cost, measure)[0]) <= _FEW_POINTS
        ):
            yield Points(x, y, stroke.colour, alpha=stroke.alpha)
        result = runs[0].result
        if len(x) and (result is None or result.status is Status.DIVERGED):
            x, y = _below(x, y, _HIGHEST)
            if result or y[-1] >= _HIGHEST:
                look: dict[str, Any] = {"marker": "triangle", "alpha": stroke.alpha}
                yield Points(
                    x[-1],
                    y[-1],
                    stroke.colour,
                    13,
                    tips=f"{label} {DIVERGES}",
                    label=DIVERGES,
                    **look,
                )
        yield Line(x, y, stroke, label)
        if len(runs) == 1 and runs[0].changes and not faint:
            x, y, changes = runs[0].marks(cost, measure)
            tips = [f"{label}. {change}" for change in changes]
            yield Points(
                x, y, stroke.colour, 14, marker="diamond", fill=PAPER, tips=tips, label=CHANGE
            )


def _below(x: Array, y: Array, level: float) -> Curve:
    """Up to where the curve passes this level for the last time, if it ends above it."""
    end = np.flatnonzero(y < level).max(initial=0) + 2
    return x[:end], np.r_[y[:end][:-1], min(y[:end][-1], level)]


def _cost_axis(lines: list[Line], cost: str, log_x: bool) -> Axis:
    places = np.concatenate([[], *(line.x for line in lines)])
    axis = Axis(AXES[cost], scale="log" if log_x else "linear" if cost == "seconds" else "count")
    return axis.spanning(places if places.any() else [1, 10] if log_x else [0, 1])


def _measure_axis(lines: list[Line], label: str, tolerance: float | None, noise: float) -> Axis:
    """A last step may fall to 1e-15, which must not squeeze the race into a corner."""
    heights = np.concatenate([[1, 0.1, noise / 2 or 1], *(line.y for line in lines)])
    low, high = np.nanmin(heights), np.nanmax(heights)
    if tolerance:
        low = np.clip(low, tolerance / 10, tolerance)
    return Axis(label, scale="log").spanning(low, high)


def _shown(x: Array, y: Array, log_x: bool) -> Curve:
    kept = x > 0 if log_x else slice(None)
    return x[kept], np.clip(y[kept], *SHOWN)


def _median_and_band(curves: list[Curve]) -> tuple[Curve, tuple[Array, Array, Array]]:
    """A run that has ended keeps its last value. The median ends where the median run does."""
    end = np.median([x[-1] for x, _ in curves])
    places = np.unique(np.concatenate([x for x, _ in curves]))
    drops = np.concatenate([x[1:][np.diff(x) == 0] for x, _ in curves])  # as at the end of tuning
    kept = [end, places[-1], *drops, *np.nextafter(drops, 0)]
    places = np.union1d(places[:: 1 + len(places) // _MOST_POINTS], kept)
    heights = np.exp([np.interp(places, x, np.log(y)) for x, y in curves])
    line = places[places <= end], np.median(heights, axis=0)[places <= end]
    return line, (places, heights.min(axis=0), heights.max(axis=0))
