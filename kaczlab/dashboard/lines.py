"""The methods' curves on a figure, written straight to one Bokeh source so that they stream."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS, HoverTool, MultiLine, Scatter
from bokeh.plotting import figure

from kaczlab.arrays import Array
from kaczlab.dashboard.look import Look
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

Curves = Mapping[str, tuple[Array, Array]]

MOST_POINTS = 400
SHOWN = 1e-17, 1e12  # zero vanishes on a log axis, and 1e305 ruins it


class Lines:
    """One line for each method, in its colour and dash. `faint` ones stay in the background."""

    def __init__(self, look: Look, plot: figure, name: str, *, faint: bool = False) -> None:
        self._look = look
        self._curves: Curves = {}
        self.source = ColumnDataSource(self._columns(), name=name)
        style: dict[str, Any] = {"line_color": "colour", "line_dash": "dash", "line_join": "round"}
        glyph = MultiLine(xs="x", ys="y", line_alpha=0.3 if faint else 1, **style)
        renderer = look.scaled(plot.add_glyph(self.source, glyph), line_width=2.6)
        look.watch(lambda _: self.draw(self._curves))
        if not faint:
            tips = "@label: $snap_y{%.3g} at $snap_x{%.4g}"
            formats = {"$snap_x": "printf", "$snap_y": "printf"}
            tips = f'<span style="color: #202020">{tips}</span>'
            plot.add_tools(HoverTool(renderers=[renderer], tooltips=tips, formatters=formats))

    @property
    def heights(self) -> list[Array]:
        return self.source.data["y"]

    def draw(self, curves: Curves) -> None:
        """`curves` maps a method to its x and y."""
        if curves or self._curves:
            self._curves = curves
            self.source.data = self._columns()

    def _columns(self) -> dict[str, list]:
        names, scale = list(self._curves), self._look.scale
        return {
            "method": names,
            "label": [LABELS[name] for name in names],
            "colour": [style_of(name).colour for name in names],
            "dash": [[round(scale * part) for part in style_of(name).dash] for name in names],
            "x": [_thinned(x) for x, _ in self._curves.values()],
            "y": [_thinned(visible(y)) for _, y in self._curves.values()],
        }


class Zoom:
    """Keeps the reader's zoom while curves grow, and drops it when `reset` is called."""

    def __init__(self, plot: figure) -> None:
        self._plot = plot
        self._subject: object = None
        plot.tags = [0]
        plot.js_on_change("tags", CustomJS(code="cb_obj.reset.emit()"))

    def reset(self) -> None:
        self._plot.tags = [self._plot.tags[0] + 1]

    def keep_while(self, subject: object) -> None:
        """Reset if the figure shows something else than at the last call."""
        if subject != self._subject:
            self._subject = subject
            self.reset()


def unseen() -> Scatter:
    """Points that only span a range. A figure with no data at all would draw no axes."""
    return Scatter(x="x", y="y", size=0)


def write_patches(source: ColumnDataSource, columns: Mapping[str, list]) -> None:
    """Blank patches keep their number from falling.

    If the layout changes in the same frame, Bokeh paints with the old index, and would throw.
    """
    missing = len(source.data["x"]) - len(columns["x"])
    blank: dict[str, object] = {"x": [], "y": [], "colour": None}
    source.data = {
        name: [*column, *[blank.get(name, "")] * missing] for name, column in columns.items()
    }


def visible(values: Array) -> Array:
    return np.clip(values, *SHOWN)


def _thinned(values: Array) -> Array:
    """Evenly, but with all of the first points, where a curve falls fastest."""
    spread = np.linspace(0, len(values) - 1, min(len(values), MOST_POINTS)).round().astype(int)
    return values[np.union1d(np.arange(min(len(values), 30)), spread)].astype(np.float32)
