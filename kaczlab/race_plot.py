"""A race's curves as a HoloViews overlay, styled for Bokeh and for Matplotlib."""

from importlib import import_module
from typing import Any

import holoviews as hv

from kaczlab.studies.comparison_text import AXES, MEASURES
from kaczlab.studies.curves import Curve
from kaczlab.studies.exports.drawing import line_look
from kaczlab.studies.style import style_of

_BAND_OPACITY = 0.18


def overlay(curves: list[Curve], against: str, measure: str, log_x: bool) -> hv.Overlay:
    if not hv.Store.loaded_backends():
        hv.extension("bokeh", inline=True, logo=False)  # inline, as there may be no network
    for backend in ("bokeh", "mpl"):  # so that hv.save(..., backend="matplotlib") has the styles
        import_module(f"holoviews.plotting.{backend}")
    x, y = (
        hv.Dimension(against, label=AXES[against]),
        hv.Dimension(measure, label=MEASURES[measure]),
    )
    bands = [_band(curve, x, y) for curve in curves if len(curve.band[0])]
    lines = [_line(curve, x, y) for curve in curves if len(curve.x)]
    # An overlay's options are lost in `*`, so each element has those of the axes.
    axes = {"logx": log_x, "logy": True, "show_grid": True}
    canvas = {"plot.output_backend": "canvas"}  # WebGL draws dashes badly
    sizes: dict[str, Any] = {
        "bokeh": axes | {"frame_width": 560, "frame_height": 320, "backend_opts": canvas},
        "matplotlib": axes | {"aspect": 1.6, "fig_inches": 6.5},
    }
    whole = hv.Overlay([_styled(element, **sizes) for element in (*bands, *lines)])
    legend = {"legend_position": "right"}
    return _styled(whole, bokeh=legend, matplotlib=legend)


def _line(curve: Curve, x: hv.Dimension, y: hv.Dimension) -> hv.Curve:
    style, look = style_of(curve.method), line_look(curve.method)
    common = {"color": style.colour}
    return _styled(
        hv.Curve((curve.x, curve.y), x, y, label=curve.label),
        bokeh=common | {"line_dash": list(style.dash), "line_width": 2, "tools": ["hover"]},
        matplotlib=common | {"linestyle": look["linestyle"], "linewidth": look["linewidth"]},
    )


def _band(curve: Curve, x: hv.Dimension, y: hv.Dimension) -> hv.Area:
    common = {"color": style_of(curve.method).colour, "alpha": _BAND_OPACITY}
    return _styled(
        hv.Area(curve.band, x, [y, "largest"]),
        bokeh=common | {"line_width": 0},
        matplotlib=common | {"linewidth": 0},
    )


def _styled(element: Any, **options: dict[str, Any]) -> Any:
    for backend, styles in options.items():
        element = element.opts(backend=backend, **styles)
    return element
