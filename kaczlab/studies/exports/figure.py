"""Vector figures of a comparison, as wide as a journal's page."""

import io
from collections.abc import Callable
from threading import Lock
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import imsave
from matplotlib.ticker import EngFormatter, MaxNLocator, NullLocator

from kaczlab.arrays import Array
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import AXES, MEASURES
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import NEUTRAL, style_of

INCHES = 6.5, 2.8
SHOWN = 1e-17, 1e12  # zero vanishes on a log axis, and 1e305 ruins it
_STYLE: Any = {
    "font.size": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "text.usetex": False,
}
_DRAWING = Lock()  # Matplotlib's settings are global


def convergence_figure(
    race: Comparison, kind: str, against: str = "inner", measure: str = "residual"
) -> bytes:
    """The measure against a count and against CPU time, as "svg" or "pdf"."""

    def draw(figure: Figure) -> Axes:
        by_work, by_time = figure.subplots(1, 2, sharey=True)
        _curves(by_work, race, against, measure)
        _curves(by_time, race, "seconds", measure)
        by_work.set_ylabel(MEASURES[measure])
        return by_time

    return _saved(draw, kind)


def tuning_figure(race: Comparison, kind: str) -> bytes:
    """Each method's sweep over ω, with a dot at its choice."""

    def draw(figure: Figure) -> Axes:
        axes = figure.subplots()
        axes.set(yscale="log", xlim=(0, 2), xlabel="relaxation ω")
        axes.set_ylabel("residual after ℓmax steps")
        for trace in (trace for trace in race.traces if len(trace.sweep)):
            omegas, spread = trace.sweep_band()
            least, median, most = np.clip(spread, *SHOWN)
            look = _line(trace.method)
            axes.fill_between(omegas, least, most, color=look["color"], alpha=0.15, linewidth=0)
            axes.plot(omegas, median, **look)
            if trace.omega is not None:
                height = np.exp(np.interp(trace.omega, omegas, np.log(median)))
                axes.plot(trace.omega, height, "o", color=look["color"], markersize=4.5)
        return axes

    return _saved(draw, kind)


def picture(values: Array, white: float) -> bytes:
    """A PNG with one grey pixel for each value."""
    output = io.BytesIO()
    imsave(output, np.nan_to_num(values.astype(float)), vmin=0, vmax=white, cmap="gray")
    return output.getvalue()


def _saved(draw: Callable[[Figure], Axes], kind: str) -> bytes:
    """`draw` returns the axes whose curves make the legend."""
    with _DRAWING, rc_context(_STYLE):
        figure = Figure(figsize=INCHES, layout="constrained")
        curves, labels = draw(figure).get_legend_handles_labels()
        if curves:
            figure.legend(curves, labels, loc="outside upper center", ncols=5, handlelength=4)
        output = io.BytesIO()
        figure.savefig(output, format=kind)
    return output.getvalue()


def _curves(axes: Axes, race: Comparison, against: str, measure: str) -> None:
    axes.set(yscale="log", xlabel=AXES[against])
    axes.update_datalim([(0, 1), (0, 0.1)])  # a log axis needs a range, also with no curve
    for trace in race.traces:
        x, y = trace.curve(against, measure)
        axes.plot(x, np.clip(y, *SHOWN), **_line(trace.method))
    if measure == "residual":
        axes.axhline(race.options.rtol, color=NEUTRAL, linewidth=0.6)
    axes.set_xlim(left=0)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5], integer=against != "seconds"))
    axes.xaxis.set_major_formatter("{x:g}" if against == "seconds" else EngFormatter(sep=""))
    axes.yaxis.set_minor_locator(NullLocator())


def _line(method: str) -> dict[str, Any]:
    style = style_of(method)
    dashes = (0, [part / 2 for part in style.dash]) if style.dash else "-"
    return {"label": LABELS[method], "color": style.colour, "linestyle": dashes, "linewidth": 1.3}
