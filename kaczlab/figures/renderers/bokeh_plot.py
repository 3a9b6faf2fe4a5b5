"""An empty Bokeh plot for a kind of figure. `bokeh_data` has the values that fill it.

Building Bokeh's models is slow. So a plot depends only on a figure's `Structure`, and has one
source for each kind of mark. It is built once, and then shows any figure of that structure.
"""

from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any

from bokeh import models, plotting
from bokeh.core.properties import value

from kaczlab.figures.figure import Axis, ColourScale, Figure
from kaczlab.figures.look import INK, MUTED, NEUTRAL, Look
from kaczlab.figures.marks import Image, Texts
from kaczlab.figures.renderers.bokeh_data import COLUMNS

FONT = "Roboto, sans-serif"
_RIGHT_MARGIN = 20  # pixels, for the last tick and for the page's menu
_FIXED = 0  # in place of the number of ticks, for an axis that lists them


@dataclass(frozen=True)
class Structure:
    """All of a figure that cannot change once its plot is built."""

    x: Axis
    y: Axis
    look: Look
    zoom: bool
    equal_aspect: bool
    colour_scale: ColourScale | None
    has_images: bool
    least_width: float

    @classmethod
    def of(cls, figure: Figure, look: Look, *, zoom: bool = False) -> "Structure":
        widths = (mark.least_width for mark in figure.marks if isinstance(mark, Texts))
        return cls(
            _bare(figure.x),
            _bare(figure.y),
            look,
            zoom,
            figure.equal_aspect,
            figure.colour_scale,
            any(isinstance(mark, Image) for mark in figure.marks),
            max(widths, default=0),
        )


def empty_plot(structure: Structure) -> plotting.figure:
    """It fills its box. Its sources are named as in COLUMNS, and its axes "x-axis" and "y-axis"."""
    options: dict[str, Any] = {
        "x_range": models.DataRange1d(range_padding=0),
        "y_range": models.DataRange1d(range_padding=0),
        "x_axis_type": "log" if structure.x.is_log else "auto",
        "y_axis_type": "log" if structure.y.is_log else "auto",
        "tools": [models.BoxZoomTool()] if structure.zoom else [],
    }
    plot: Any = plotting.figure(active_drag=None, match_aspect=structure.equal_aspect, **options)
    plot.update(sizing_mode="stretch_both", toolbar_location=None, title=None)
    plot.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    plot.min_border_right = 0 if structure.x.hidden else _RIGHT_MARGIN
    _style_axis(plot.xaxis[0], plot.xgrid[0], "x", structure.x, structure.look)
    _style_axis(plot.yaxis[0], plot.ygrid[0], "y", structure.y, structure.look)
    # The ranges follow two invisible corners, and so keep a reader's zoom when the data change.
    corners = plot.scatter("x", "y", source=_source("corners"), size=0)
    plot.x_range.renderers = plot.y_range.renderers = [corners]
    if structure.colour_scale:
        _add_colours(plot, structure.colour_scale, structure)
    _add_marks(plot, structure)
    for renderer in plot.renderers:  # nothing is selected or muted, so these would only take time
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
    return plot


def _bare(axis: Axis) -> Axis:
    ticks = axis.ticks if isinstance(axis.ticks, int) else _FIXED
    return replace(axis, label="", low=None, high=None, ticks=ticks)


def _source(name: str) -> models.ColumnDataSource:
    return models.ColumnDataSource({column: [] for column in COLUMNS[name]}, name=name)


def _style_axis(drawn: Any, grid: Any, name: str, axis: Axis, look: Look) -> None:
    drawn.update(name=f"{name}-axis", visible=not axis.hidden, axis_label_standoff=4)
    drawn.update(**_font(look, 1, INK, "axis_label_"), **_font(look, 0.92, MUTED, "major_label_"))
    drawn.update(axis_line_color=None, major_tick_line_color=None, minor_tick_line_color=None)
    drawn.update(major_tick_out=0, minor_tick_out=0)
    grid.update(visible=axis.grid and not axis.hidden)
    grid.update(grid_line_color=look.colour(INK), grid_line_alpha=0.13)
    if axis.ticks == _FIXED:
        drawn.ticker = models.FixedTicker(ticks=[], name=f"{name}-ticks")
    elif axis.is_log:
        code = _script("log_ticks.js", f"logTicks(cb_data, {axis.ticks})")
        drawn.ticker = models.CustomJSTicker(major_code=code)
    else:
        drawn.ticker.update(desired_num_ticks=axis.ticks, min_interval=int(axis.scale == "count"))
    grid.ticker = drawn.ticker
    notation = "power" if axis.is_log and axis.notation == "auto" else axis.notation
    code = _script("tick_text.js", f"tickText(tick, ticks, '{notation}')")
    drawn.formatter = models.CustomJSTickFormatter(code=code)


def _script(name: str, call: str) -> str:
    function = files(__package__).joinpath(name).read_text("utf-8").partition("export ")[2]
    return f"{function}return {call}"


def _font(look: Look, size: float, colour: str, prefix: str) -> dict[str, Any]:
    font = {"font": FONT, "font_size": f"{round(size * look.text_size)}px", "font_style": "normal"}
    return {f"{prefix}text_{k}": v for k, v in (font | {"color": look.colour(colour)}).items()}


def _add_colours(plot: Any, scale: ColourScale, structure: Structure) -> None:
    if structure.has_images:  # their pixels are indices of colours
        levels = models.LinearColorMapper(palette=scale.colours, low=0, high=len(scale.colours))
        plot.image("image", "x", "y", "dw", "dh", source=_source("images"), color_mapper=levels)
    if scale.ticks:
        mapper = models.LogColorMapper if scale.is_log else models.LinearColorMapper
        bar = models.ColorBar(
            color_mapper=mapper(palette=scale.colours, low=scale.low, high=scale.high),
            ticker=models.FixedTicker(ticks=[tick for tick, _ in scale.ticks]),
            major_label_overrides=dict(scale.ticks),
            background_fill_alpha=0,
            width=12,
            padding=8,
            **_font(structure.look, 0.86, INK, "major_label_"),
        )
        plot.add_layout(bar, "right")


def _add_marks(plot: Any, structure: Structure) -> None:
    look = structure.look
    fill = {"fill_color": "fill", "fill_alpha": "alpha"}
    line = {"line_color": "colour", "line_width": "width"}
    hatch = {"hatch_pattern": "hatch", "hatch_color": "fill", "hatch_alpha": 0.6}
    edge = {"line_color": NEUTRAL, "line_alpha": "outline"}
    boxes = plot.quad(
        "left", "right", "top", "bottom", source=_source("boxes"), **fill, **hatch, **edge
    )
    plot.patches("x", "y", source=_source("areas"), fill_color="colour", fill_alpha="alpha", **line)
    line["line_alpha"] = "alpha"
    lines = plot.multi_line(
        "x", "y", source=_source("lines"), line_dash="dash", line_join="round", **line
    )
    points = plot.scatter(
        "x", "y", source=_source("points"), size="size", marker="marker", **fill, **line
    )
    font = {"text_font": value(FONT), "text_font_size": "size", "text_color": "colour"}
    place = {"anchor": "anchor", "x_offset": "right", "y_offset": "down"}
    plot.text("x", "y", "text", source=_source("texts"), **font, **place)
    if structure.least_width:
        optional = plot.text("x", "y", "text", source=_source("optional-texts"), **font, **place)
        optional.tags = ["least width", structure.least_width * look.text_size]
    formats = {"$snap_x": "printf", "$snap_y": "printf"}
    _add_tooltip(plot, [lines], "@label", ": $snap_y{%.3g} at $snap_x{%.4g}", formatters=formats)
    _add_tooltip(plot, [boxes, points], "@tip")


def _add_tooltip(
    plot: Any, renderers: list[Any], field: str, more: str = "", **options: Any
) -> None:
    """Only marks whose `field` has a text get one. Bokeh shows that as text, not as HTML."""
    tip = f'<span style="color: #202020; white-space: pre-line">{field}{more}</span>'
    has_text = models.CustomJS(code="export default (_args, _tool, {value}) => Boolean(value)")
    plot.add_tools(
        models.HoverTool(renderers=renderers, tooltips=tip, filters={field: has_text}, **options)
    )
