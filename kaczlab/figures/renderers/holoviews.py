"""A figure's lines and bands as a HoloViews overlay, styled for Bokeh and for Matplotlib."""

from importlib import import_module
from typing import Any

import holoviews as hv

from kaczlab.figures.figure import MARKER_SIZE, Axis, Figure
from kaczlab.figures.look import PAPER, Look
from kaczlab.figures.marks import Band, Line
from kaczlab.figures.renderers.matplotlib import GRID, PAPER_SIZE, legend_columns, style_axes
from kaczlab.figures.renderers.matplotlib_marks import MARKERS, legend_handle, pen, typed

Options = dict[str, Any]

_INCHES = 7.6, 3.6  # HoloViews then cuts the margins, which leaves about the width of a page
_SCALE = PAPER_SIZE.scale


def overlay(figure: Figure, x_name: str, y_name: str) -> hv.Overlay:
    """The names are those of its dimensions. Guides are left out, so that overlays compose."""
    if not hv.Store.loaded_backends():
        hv.extension("bokeh", inline=True, logo=False)  # inline, as there may be no network
    for backend in ("bokeh", "mpl"):  # so that hv.save(..., backend="matplotlib") has the styles
        import_module(f"holoviews.plotting.{backend}")
    x, y = hv.Dimension(x_name, label=figure.x.label), hv.Dimension(y_name, label=figure.y.label)
    lines = [mark for mark in figure.marks if isinstance(mark, Line) and len(mark.x)]  # type: ignore[arg-type]
    elements = [
        *(_band(mark, x, y) for mark in figure.marks if isinstance(mark, Band)),
        *(_line(line, x, y) for line in lines),
        *(_markers(line, figure, x, y) for line in lines if line.stroke.marker),
    ]
    # An overlay's options are lost in `*`, so each element has those of the axes.
    axes = {"logx": figure.x.is_log, "logy": figure.y.is_log, "show_grid": True}
    canvas = {"plot.output_backend": "canvas"}  # WebGL draws dashes badly
    height = max(320, 22 * len(lines))  # the legend stands beside the frame
    sheet = {"aspect": "auto", "fig_inches": _INCHES, "padding": 0.03}
    frames = {
        "bokeh": axes | {"frame_width": 560, "frame_height": height, "backend_opts": canvas},
        "matplotlib": axes | sheet,
    }
    whole = hv.Overlay([_styled(element, **frames) for element in elements])
    in_print = sheet | {"hooks": [_PrintStyle(figure.x, figure.y, lines)], "show_legend": False}
    return _styled(whole, bokeh={"legend_position": "right"}, matplotlib=in_print)


class _PrintStyle:
    """Gives HoloViews' Matplotlib figure the ticks and the legend of a saved file.

    HoloViews' own legend takes its room from the axes, and its ticks overprint each other.
    """

    def __init__(self, x: Axis, y: Axis, lines: list[Line]) -> None:
        self._x, self._y, self._lines = x, y, lines

    def __call__(self, plot: Any, _: object) -> None:
        axes, size = plot.handles["axis"], PAPER_SIZE.font + 1
        style_axes(axes, self._x, self._y)
        axes.tick_params(labelsize=size, grid_color=GRID, grid_linewidth=_SCALE)
        for label in (axes.xaxis.label, axes.yaxis.label):
            label.set_fontsize(size)
        labels = [line.label for line in self._lines]
        columns = legend_columns(labels, 0.9 * 72 * PAPER_SIZE.width / size)
        above = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "frameon": False}
        handles = [legend_handle(line, _SCALE) for line in self._lines]
        axes.legend(
            handles,
            list(map(typed, labels)),
            ncols=columns,
            fontsize=size,
            handlelength=3.2,
            **above,
        )


def _line(line: Line, x: hv.Dimension, y: hv.Dimension) -> hv.Curve:
    stroke = line.stroke
    look = {
        "color": stroke.colour,
        "line_dash": list(stroke.dash),
        "line_width": 0.8 * stroke.width,
    }
    curve = hv.Curve((line.x, line.y), x, y, label=str(line.label))
    return _styled(curve, bokeh=look | {"tools": ["hover"]}, matplotlib=pen(stroke, _SCALE))


def _markers(line: Line, figure: Figure, x: hv.Dimension, y: hv.Dimension) -> hv.Scatter:
    points, colour, white = figure.markers_along(line), line.stroke.colour, Look().colour(PAPER)
    on_screen = {"line_color": colour, "fill_color": white, "size": 0.8 * MARKER_SIZE}
    in_print = {"edgecolors": colour, "color": white, "s": (_SCALE * MARKER_SIZE) ** 2}
    return _styled(
        hv.Scatter((points.x, points.y), x, y, label=str(line.label)),
        bokeh=on_screen | {"marker": points.marker},
        matplotlib=in_print | {"marker": MARKERS[points.marker], "linewidth": 1.6 * _SCALE},
    )


def _band(band: Band, x: hv.Dimension, y: hv.Dimension) -> hv.Area:
    common = {"color": band.colour, "alpha": band.alpha}
    area = hv.Area((band.x, band.low, band.high), x, [y, "largest"])
    return _styled(area, bokeh=common | {"line_width": 0}, matplotlib=common | {"linewidth": 0})


def _styled(element: Any, **options: Options) -> Any:
    for backend, styles in options.items():
        element = element.opts(backend=backend, **styles)
    return element
