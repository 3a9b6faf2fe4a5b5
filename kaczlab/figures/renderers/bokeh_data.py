"""The values that make an empty plot of `bokeh_plot` show a figure."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kaczlab.common.arrays import Array
from kaczlab.figures.figure import Axis, Figure
from kaczlab.figures.look import Look
from kaczlab.figures.marks import Area, Band, Boxes, Image, Line, Mark, Points, Rule, Texts, columns

_TEXT = "x", "y", "text", "colour", "size", "anchor", "right", "down"
COLUMNS = {
    "corners": ("x", "y"),
    "images": ("image", "x", "y", "dw", "dh"),
    "boxes": ("left", "right", "bottom", "top", "fill", "alpha", "hatch", "outline", "tip"),
    "areas": ("x", "y", "colour", "alpha", "width"),
    "lines": ("x", "y", "colour", "alpha", "width", "dash", "label"),
    "points": ("x", "y", "colour", "fill", "alpha", "width", "size", "marker", "tip"),
    "texts": _TEXT,
    "optional-texts": _TEXT,
}
_ALWAYS = "boxes", "areas", "lines", "points", "texts"
_MOST_POINTS = 400  # of a curve: about one for each pixel
_FIRST_POINTS = 30  # are all kept, since a curve falls fastest there

Values = dict[str, dict[str, Any]]


def plot_values(figure: Figure, look: Look) -> Values:
    """For the name of each model of the plot, its properties."""
    rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in _ALWAYS}
    rows["corners"] = list(zip(*(axis.span for axis in figure.axes), strict=True))
    for mark in figure.layers:
        name, more = _rows(mark, figure, look)
        rows.setdefault(name, []).extend(more)
    values: Values = {
        name: {"data": {key: [row[k] for row in some] for k, key in enumerate(COLUMNS[name])}}
        for name, some in rows.items()
    }
    for name, axis in (("x", figure.x), ("y", figure.y)):
        values[f"{name}-axis"] = {"axis_label": str(axis.label) or None}
        if not isinstance(axis.ticks, int):
            ticks = {float(place): str(text) for place, text in axis.ticks.items()}
            values[f"{name}-axis"]["major_label_overrides"] = ticks
            values[f"{name}-ticks"] = {"ticks": list(ticks)}
    return values


def _rows(mark: Mark, figure: Figure, look: Look) -> tuple[str, list[tuple[Any, ...]]]:
    """The name of the mark's source, and its rows there, in the order of COLUMNS."""
    scale, colours = look.scale, np.vectorize(look.colour, otypes=[object])
    match mark:
        case Image():
            assert figure.colour_scale
            levels = figure.colour_scale.levels(mark.values[::-1])
            size = mark.right - mark.left, mark.top - mark.bottom
            return "images", [(levels, mark.left, mark.bottom, *size)]
        case Boxes():
            sides = mark.left, mark.right, mark.bottom, mark.top
            fill = colours(mark.colour), 0 if mark.hatch else mark.alpha, mark.hatch
            return "boxes", _each(*sides, *fill, 0.25 * mark.outlined, mark.tips)
        case Band():
            x, low, high = _thinned(figure.x, *columns(mark.x, mark.low, mark.high))
            outline = np.r_[x, x[::-1]], np.r_[low, high[::-1]]
            return _rows(Area(*outline, mark.colour, mark.alpha), figure, look)
        case Area():
            paint = look.colour(mark.colour), mark.alpha, mark.outline
            return "areas", [(_packed(mark.x), _packed(mark.y), *paint)] if np.size(mark.x) else []
        case Rule():
            x, y = (
                _across(axis, figure.equal_aspect) if place is None else np.full(2, place)
                for axis, place in zip(figure.axes, (mark.x, mark.y), strict=True)
            )
            return _rows(Line(x, y, mark.stroke), figure, look)
        case Line():
            stroke, (x, y) = mark.stroke, _thinned(figure.x, *columns(mark.x, mark.y))
            dash = [round(scale * part) for part in stroke.dash]
            pen = look.colour(stroke.colour), stroke.alpha, round(scale * stroke.width, 2), dash
            return "lines", [(_packed(x), _packed(y), *pen, str(mark.label))]
        case Points():
            paint = colours(mark.colour), colours(mark.fill or mark.colour), mark.alpha
            shape = scale * (1.6 if mark.fill else 0), np.multiply(scale, mark.size), mark.marker
            return "points", _each(mark.x, mark.y, *paint, *shape, mark.tips)
        case Texts():
            font = colours(mark.colour), f"{round(mark.size * look.text_size)}px"
            right, up = mark.offset
            place = mark.anchor, scale * right, -scale * up
            name = "optional-texts" if mark.least_width else "texts"
            return name, _each(mark.x, mark.y, mark.texts, *font, *place)


def _each(*fields: Any) -> list[tuple[Any, ...]]:
    """A row for each point. Six digits are enough for a screen, and keep the message short."""

    def listed(values: Array) -> Iterator[Any]:
        is_real = values.dtype.kind == "f"
        return (float(f"{one:.6g}") if is_real else one for one in values.tolist())

    return list(zip(*map(listed, columns(*fields)), strict=True))


def _packed(values: ArrayLike) -> Array:
    return np.asarray(values, np.float32)


def _across(axis: Axis, widened: bool) -> Array:
    """From end to end. To keep an equal aspect, Bokeh may show more than the axis asks for."""
    low, high = axis.span
    return np.array([low, high]) + 10 * widened * (high - low) * np.array([-1, 1])


def _thinned(axis: Axis, x: Array, *heights: Array) -> tuple[Array, ...]:
    """Only a curve that runs from left to right, and has no gap, can do without some points."""
    if len(x) <= _MOST_POINTS or not (np.diff(x) >= 0).all() or np.isnan(heights).any():
        return x, *heights
    spaced = np.geomspace if axis.is_log else np.linspace
    later = spaced(_FIRST_POINTS, len(x) - 1, _MOST_POINTS - _FIRST_POINTS).round().astype(int)
    kept = np.union1d(np.arange(_FIRST_POINTS), later)
    return x[kept], *(one[kept] for one in heights)
