"""Figures as PDF, SVG and PNG, for a paper or for a slide."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, log10
from threading import Lock
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure as Sheet

from kaczlab.figures.figure import Axis, ColourScale, Figure
from kaczlab.figures.renderers.matplotlib_marks import draw_mark, legend_handle, typed


@dataclass(frozen=True)
class Size:
    """In inches. `heights` are those of one panel and of several side by side, with no legend."""

    width: float
    heights: tuple[float, float]
    font: float  # in points
    scale: float  # points for each pixel of the page
    dpi: int


PAPER_SIZE = Size(6.5, (3.2, 2.6), 8.5, 0.5, 300)  # as wide as a journal's page
SLIDE_SIZE = Size(6.4, (3.6, 3.6), 10.5, 0.7, 300)  # 16:9 as in Beamer, and 1920 pixels wide
_SIZES = {"paper": PAPER_SIZE, "slide": SLIDE_SIZE}
GRID = "#e4e4e4"
_STYLE = {
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlesize": "medium",
    "figure.constrained_layout.h_pad": 0.07,
    "grid.color": GRID,
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "lines.scale_dashes": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "text.usetex": False,
}
_MOST_ACROSS, _MOST_PICTURES = 3, 6  # panels in a row: with axes, and without
_DRAWING = Lock()  # Matplotlib's settings are global


def saved(figures: Sequence[Figure], kind: str, size_name: str) -> bytes:
    size, output = _SIZES[size_name], io.BytesIO()
    sizes = {
        "font.size": size.font,
        "grid.linewidth": size.scale,
        "axes.linewidth": 1.4 * size.scale,
    }
    style: Any = _STYLE | sizes
    with _DRAWING, mpl.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "Glyph .* missing"
        )  # a name in a script that the font lacks
        sheet(figures, size, grows=size_name == "paper").savefig(output, format=kind, dpi=size.dpi)
    return output.getvalue()


def sheet(figures: Sequence[Figure], size: Size, *, grows: bool) -> Sheet:
    """One that `grows` gets higher for its legend and for each row of panels."""
    legend = {label: mark for figure in figures for label, mark in figure.legend.items()}
    per_line = legend_columns(list(legend), size.width * 72 / size.font)
    are_pictures = all(one.equal_aspect and one.x.hidden for one in figures)
    rows = ceil(len(figures) / (_MOST_PICTURES if are_pictures else _MOST_ACROSS))
    across = ceil(len(figures) / rows)
    height = size.heights[across > 1]
    if grows and are_pictures:
        wide, high = (np.ptp(axis.span) for axis in figures[0].axes)
        height = min(height, size.width / across * high / wide + 2 * size.font / 72)
    if grows:
        height = rows * height + ceil(len(legend) / per_line) * 1.5 * size.font / 72
    layout: Any = "compressed" if all(one.equal_aspect for one in figures) else "constrained"
    whole = Sheet(figsize=(size.width, height), layout=layout)
    for place, figure in enumerate(figures):
        axes = whole.add_subplot(rows, across, place + 1)
        _draw(axes, figure, size.scale, across)
        if place % across and not figure.y.hidden and figure.axes[1] == figures[place - 1].axes[1]:
            axes.set_ylabel("")
            axes.tick_params(labelleft=False)
    if legend:
        handles = [legend_handle(mark, size.scale) for mark in legend.values()]
        place_and_shape: dict[str, Any] = {
            "loc": "outside upper center",
            "ncols": per_line,
            "handlelength": 3.2,
        }
        whole.legend(handles, list(map(typed, legend)), columnspacing=1.5, **place_and_shape)
    return whole


def legend_columns(labels: Sequence[str], room: float) -> int:
    """As few as give the least number of lines. `room` is in heights of the type."""
    most = max(1, int(room / (0.6 * max(map(len, labels), default=0) + 5.5)))
    return ceil(len(labels) / ceil(len(labels) / most)) if labels else 1


def _draw(axes: Axes, figure: Figure, scale: float, across: int) -> None:
    x, y = figure.axes
    axes.set(xscale="log" if x.is_log else "linear", yscale="log" if y.is_log else "linear")
    for order, mark in enumerate(figure.layers):
        draw_mark(axes, mark, figure, scale, order + 2)  # above the grid
    axes.set(xlim=x.span, ylim=y.span, aspect="equal" if figure.equal_aspect else "auto")
    axes.set_title(typed(figure.title))
    style_axes(axes, x, y, across)
    if figure.colour_scale and figure.colour_scale.ticks:
        _add_colour_bar(axes, figure.colour_scale)


def style_axes(axes: Axes, x: Axis, y: Axis, across: int = 1) -> None:
    """Labels, ticks and grid, for one of so many panels `across` the sheet."""
    _style_axis(axes.xaxis, axes.spines["bottom"], x, most=9 - 2 * across)
    _style_axis(axes.yaxis, axes.spines["left"], y, most=8)


def _style_axis(drawn: Any, spine: Any, axis: Axis, most: int) -> None:
    drawn.set_label_text(typed(axis.label))
    drawn.set_visible(not axis.hidden)
    spine.set_visible(not axis.hidden)
    drawn.grid(axis.grid)
    drawn.set_minor_locator(ticker.NullLocator())
    low, high = drawn.get_view_interval()
    if not isinstance(axis.ticks, int):
        ticks = {place: text for place, text in axis.ticks.items() if low <= place <= high}
        drawn.set_ticks(list(ticks), list(map(typed, ticks.values())))
        return
    decades = log10(high / low) if axis.is_log else 0
    if decades > 0.6:
        leads = (1, 2, 5) if decades < min(2.5, most / 2.5) else (1,)
        drawn.set_major_locator(
            ticker.LogLocator(subs=leads, numticks=most + 1 if len(leads) == 1 else 99)
        )
    else:
        whole = axis.scale == "count"
        drawn.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 5], integer=whole))
    if axis.notation == "percent":
        drawn.set_major_formatter(lambda tick, _: f"{100 * tick:.3g} %")
    elif axis.notation == "plain" or not (decades > 0.6 and len(leads) == 1):
        drawn.set_major_formatter(_plain_tick)


def _plain_tick(tick: float, _: object) -> str:
    written = ticker.EngFormatter(sep="")(tick) if abs(tick) >= 1000 else f"{np.round(tick, 20):g}"
    return written.replace("-", "−")


def _add_colour_bar(axes: Axes, scale: ColourScale) -> None:
    norm = (LogNorm if scale.is_log else Normalize)(scale.low, scale.high)
    colours = ScalarMappable(norm, ListedColormap(scale.colours))
    bar = axes.figure.colorbar(colours, ax=axes, pad=0.02, aspect=30)
    bar.set_ticks(
        [tick for tick, _ in scale.ticks], labels=[typed(text) for _, text in scale.ticks]
    )
    bar.minorticks_off()
