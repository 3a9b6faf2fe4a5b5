"""A plot that is put together from lines, points, bars and words.

All charts share one Bokeh figure for each kind of axes, so a step to the next sends only data.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from bokeh.models import CustomJSTicker, DataRange1d
from bokeh.plotting import figure
from numpy.typing import ArrayLike

from kaczlab.dashboard.ui.curves import add_extent, visible
from kaczlab.dashboard.ui.html import Html
from kaczlab.dashboard.ui.plot import plot, source
from kaczlab.dashboard.ui.theme import Look, whole_numbers
from kaczlab.studies.style import style_of

_COLUMNS = {
    "bars": ("left", "right", "bottom", "top", "colour", "alpha"),
    "lines": ("x", "y", "colour", "dash", "width", "alpha"),
    "points": ("x", "y", "colour", "fill", "size", "marker", "alpha"),
    "words": ("x", "y", "text", "colour", "anchor"),
}


@dataclass(frozen=True)
class Axis:
    """`kind` is "linear", "log", or "count" for whole numbers. It gets about so many `ticks`."""

    label: str
    low: float
    high: float
    kind: str = "linear"
    ticks: int = 4


def log_axis(label: str, *values: ArrayLike, ticks: int = 6, room: float = 0) -> Axis:
    """One that holds these values, with this share of `room` for words above them."""
    every = visible(np.concatenate([np.ravel(one) for one in values]))
    low, high = float(np.nanmin(every)), float(np.nanmax(every))
    margin = max(1.3, (high / low) ** 0.05)
    return Axis(label, low / margin, high * margin * (high / low) ** room, "log", ticks)


class Chart:
    """With `square`, a unit is as long on one axis as on the other."""

    def __init__(self, look: Look, x: Axis, y: Axis, *, square: bool = False) -> None:
        self.look, self.x, self.y, self._square = look, x, y, square
        self._data: dict[str, dict[str, list[Any]]] = {
            name: {column: [] for column in columns} for name, columns in _COLUMNS.items()
        }

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        dash: Sequence[int] = (),
        width: float = 2.6,
        alpha: float = 1,
    ) -> None:
        scale = self.look.scale
        pattern = [round(scale * part) for part in dash]
        across, up = np.asarray(x, np.float32), np.asarray(self._heights(y), np.float32)
        row = across, up, colour, pattern, scale * width, alpha
        for column, value in zip(self._data["lines"].values(), row, strict=True):
            column.append(value)

    def curve(self, x: ArrayLike, y: ArrayLike, method: str, alpha: float = 1) -> None:
        self.line(x, y, style_of(method).colour, style_of(method).dash, alpha=alpha)

    def guide(self, x: ArrayLike, y: ArrayLike) -> None:
        self.line(x, y, self.look.muted, (4, 3), width=1.1)

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        size: float = 7,
        *,
        marker: str = "circle",
        hollow: bool = False,
        alpha: float = 1,
    ) -> None:
        fill = self.look.paper if hollow else colour
        self._add(
            "points", x, self._heights(y), colour, fill, size * self.look.scale, marker, alpha
        )

    def bars(
        self,
        x: ArrayLike,
        heights: ArrayLike,
        colour: str,
        alpha: ArrayLike = 1,
        width: float = 0.8,
    ) -> None:
        """They stand on the lower edge."""
        left, right, top = np.subtract(x, width / 2), np.add(x, width / 2), self._heights(heights)
        self._add("bars", left, right, self.y.low, np.maximum(top, self.y.low), colour, alpha)

    def words(self, x: float, y: float, text: str, anchor: str, colour: str = "") -> None:
        """`anchor` is the corner or side of the text that lies at the point, as "top_left"."""
        self._add("words", x, self._heights(y), text, colour or self.look.ink, anchor)

    def draw(self, label: str, drag: str | None = None) -> Html:
        x, y = self.x, self.y
        extent = {"x": [float(x.low), float(x.high)], "y": [float(y.low), float(y.high)]}
        return plot(
            _figure,
            self.look,
            (x.kind, x.ticks),
            (y.kind, y.ticks),
            self._square,
            label=label,
            data={**self._data, "extent": extent},
            properties={"x-axis": {"axis_label": x.label}, "y-axis": {"axis_label": y.label}},
            drag=drag,
        )

    def _heights(self, y: ArrayLike) -> ArrayLike:
        return visible(np.asarray(y)) if self.y.kind == "log" else y

    def _add(self, name: str, *values: Any) -> None:
        spread = np.broadcast_arrays(*map(np.atleast_1d, values))
        for column, entries in zip(self._data[name].values(), spread, strict=True):
            is_real = entries.dtype.kind == "f"
            column += [float(f"{one:.6g}") for one in entries] if is_real else entries.tolist()


def _figure(look: Look, x: tuple[str, int], y: tuple[str, int], square: bool) -> figure:
    drawn = look.figure(
        zoom=False,
        x_range=DataRange1d(range_padding=0),
        y_range=DataRange1d(range_padding=0),
        x_axis_type="log" if x[0] == "log" else "auto",
        y_axis_type="log" if y[0] == "log" else "auto",
        match_aspect=square,
    )
    for (kind, ticks), axis, grid in ((x, drawn.xaxis, drawn.xgrid), (y, drawn.yaxis, drawn.ygrid)):
        if kind == "count":
            whole_numbers(axis, grid)
        if kind == "log":
            rule = f"return tickRules.logarithmic(cb_data, {ticks})"
            axis.ticker = grid.ticker = CustomJSTicker(major_code=rule)
        else:
            axis.ticker.desired_num_ticks = ticks
    drawn.x_range.renderers = drawn.y_range.renderers = [add_extent(drawn, "extent")]
    bars, lines, points, words = (source(name, *columns) for name, columns in _COLUMNS.items())
    drawn.quad("left", "right", "top", "bottom", source=bars, color="colour", alpha="alpha")
    stroke = {"line_color": "colour", "line_alpha": "alpha"}
    drawn.multi_line(
        "x", "y", source=lines, line_dash="dash", line_width="width", line_join="round", **stroke
    )
    fill = {"fill_color": "fill", "fill_alpha": "alpha", "line_width": look.scale}
    drawn.scatter("x", "y", source=points, size="size", marker="marker", **fill, **stroke)
    font = look.text() | {"text_color": "colour"}
    drawn.text(
        "x", "y", "text", source=words, anchor="anchor", padding=round(4 * look.scale), **font
    )
    return drawn
