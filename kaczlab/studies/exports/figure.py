"""The figures of a comparison."""

import io
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.ticker import EngFormatter, MaxNLocator, NullFormatter, NullLocator

from kaczlab.arrays import Array
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import AXES, MEASURES
from kaczlab.studies.curves import SHOWN, Curve, curves
from kaczlab.studies.exports.drawing import line_look, saved
from kaczlab.studies.style import NEUTRAL

_MARK: dict[str, Any] = {"marker": "D", "markersize": 3.5, "markerfacecolor": "w", "linestyle": ""}


def convergence_figure(
    race: Comparison,
    kind: str,
    against: str = "inner",
    measure: str = "residual",
    *,
    pinned: Comparison | None = None,
    log_x: bool = False,
) -> bytes:
    """The measure against a count and against time, as "svg" or "pdf"."""

    def draw(figure: Figure) -> Axes:
        by_work, by_time = figure.subplots(1, 2, sharey=True)
        for axes, cost in ((by_work, against), (by_time, "seconds")):
            _prepare(axes, cost, log_x)
            for curve in curves(race, cost, measure, pinned, log_x=log_x):
                _draw_curve(axes, curve)
            if measure == "residual":
                axes.axhline(race.options.rtol, color=NEUTRAL, linewidth=0.6)
            if not log_x:
                axes.set_xlim(left=0)
        by_work.set_ylabel(MEASURES[measure])
        if any(line.get_marker() == "D" for line in by_time.lines):
            by_time.plot([], [], color=NEUTRAL, label="restart or new stage", **_MARK)
        return by_time

    return saved(draw, kind)


def tuning_figure(race: Comparison, kind: str) -> bytes:
    """Each method's sweep over ω, with a dot at its choice."""

    def draw(figure: Figure) -> Axes:
        axes = figure.subplots()
        axes.set(yscale="log", xlim=(0, 2), xlabel="relaxation ω")
        axes.set_ylabel("residual after ℓmax steps")
        for trace in (trace for trace in race.traces if len(trace.sweep)):
            omegas, spread = trace.sweep_band()
            least, median, most = np.clip(spread, *SHOWN)
            look = line_look(trace.method)
            axes.fill_between(omegas, least, most, color=look["color"], alpha=0.15, linewidth=0)
            axes.plot(omegas, median, **look)
            if trace.omega is not None:
                height = np.exp(np.interp(trace.omega, omegas, np.log(median)))
                axes.plot(trace.omega, height, "o", color=look["color"], markersize=4.5)
        return axes

    return saved(draw, kind)


def picture(values: Array, white: float) -> bytes:
    """A PNG with one grey pixel for each value."""
    output = io.BytesIO()
    imsave(output, np.nan_to_num(values.astype(float)), vmin=0, vmax=white, cmap="gray")
    return output.getvalue()


def _prepare(axes: Axes, against: str, log_x: bool) -> None:
    axes.set(yscale="log", xlabel=AXES[against])
    axes.update_datalim([(1, 1), (1, 0.1)], updatex=False)  # a range, also with no curve
    axes.yaxis.set_minor_locator(NullLocator())
    if log_x:
        axes.set_xscale("log")
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5], integer=against != "seconds"))
    axes.xaxis.set_major_formatter("{x:g}" if against == "seconds" else EngFormatter(sep=""))


def _draw_curve(axes: Axes, curve: Curve) -> None:
    look, opacity = line_look(curve.method, curve.label), 0.4 if curve.pinned else 1.0
    axes.plot(curve.x, curve.y, alpha=opacity, **look)
    if len(curve.band[0]):
        axes.fill_between(*curve.band, color=look["color"], alpha=0.18 * opacity, linewidth=0)
    if len(curve.marks[0]):
        axes.plot(*curve.marks[:2], color=look["color"], alpha=opacity, **_MARK)
