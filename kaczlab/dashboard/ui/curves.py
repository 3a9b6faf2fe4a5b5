"""The methods' curves on a figure, each in its own colour and dash."""

from collections.abc import Mapping

import numpy as np
from bokeh.models import GlyphRenderer
from bokeh.plotting import figure

from kaczlab.arrays import Array
from kaczlab.dashboard.ui.plot import Columns, source
from kaczlab.dashboard.ui.theme import Look, add_tooltip
from kaczlab.studies.curves import SHOWN
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

Curves = Mapping[str, tuple[Array, Array]]  # x and y, by method

MOST_POINTS = 400
FEW_POINTS = 15  # up to so many, each point of a curve gets a marker


def add_curves(plot: figure, look: Look, name: str, *, faint: bool = False) -> None:
    """Draw what `curve_data` gives for this name. `faint` curves stay in the background."""
    alpha = 0.3 if faint else 1
    lines = plot.multi_line(
        "x",
        "y",
        source=source(name, "x", "y", "method", "label", "colour", "dash"),
        line_color="colour",
        line_dash="dash",
        line_join="round",
        line_width=2.6 * look.scale,
        line_alpha=alpha,
    )
    points = source(f"{name}-points", "x", "y", "colour")
    size = 7 * look.scale
    plot.scatter("x", "y", source=points, color="colour", size=size, alpha=alpha, line_width=0)
    if not faint:
        formats = {"$snap_x": "printf", "$snap_y": "printf"}
        add_tooltip(plot, [lines], "@label: $snap_y{%.3g} at $snap_x{%.4g}", formatters=formats)


def curve_data(
    look: Look, name: str, curves: Curves, *, markers: bool = True
) -> dict[str, Columns]:
    shown = {method: _thinned(x, visible(y)) for method, (x, y) in curves.items()}
    few = {method: xy for method, xy in shown.items() if markers and len(xy[0]) <= FEW_POINTS}
    lines = {
        "method": list(shown),
        "label": [LABELS[method] for method in shown],
        "colour": [style_of(method).colour for method in shown],
        "dash": [[round(look.scale * part) for part in style_of(method).dash] for method in shown],
        "x": [x for x, _ in shown.values()],
        "y": [y for _, y in shown.values()],
    }
    points = {
        "colour": [style_of(method).colour for method, (x, _) in few.items() for _ in x],
        "x": np.concatenate([[], *(x for x, _ in few.values())]),
        "y": np.concatenate([[], *(y for _, y in few.values())]),
    }
    return {name: lines, f"{name}-points": points}


def add_areas(plot: figure, name: str, alpha: float = 0.18, outline: float = 0) -> None:
    """Draw what `area_data` gives for this name."""
    areas = source(name, "x", "y", "colour", "method")
    plot.patches("x", "y", source=areas, color="colour", fill_alpha=alpha, line_width=outline)


def area_data(name: str, outlines: Curves) -> dict[str, Columns]:
    """One polygon for every method there is, empty for those that have no outline.

    Bokeh fails if the number of patches falls while their plot changes its size.
    """
    empty = np.empty(0), np.empty(0)
    shapes = [outlines.get(method, empty) for method in LABELS]
    columns = {
        "method": list(LABELS),
        "colour": [style_of(method).colour for method in LABELS],
        "x": [x.astype(np.float32) if len(x) else [] for x, _ in shapes],
        "y": [y.astype(np.float32) if len(y) else [] for _, y in shapes],
    }
    return {name: columns}


def band(x: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The outline of the area between two curves."""
    (x, low), (_, high) = _thinned(x, visible(low)), _thinned(x, visible(high))
    return np.r_[x, x[::-1]], np.r_[low, high[::-1]]


def add_extent(plot: figure, name: str) -> GlyphRenderer:
    """Invisible points that the axes must include. A figure with no data at all draws no axes."""
    return plot.scatter("x", "y", source=source(name, "x", "y"), size=0)


def visible(values: Array) -> Array:
    return np.clip(values, *SHOWN)


def _thinned(x: Array, y: Array) -> tuple[Array, Array]:
    """Evenly, but with all of the first points, where a curve falls fastest."""
    if len(x) > MOST_POINTS:
        kept = np.r_[:30, np.linspace(30, len(x) - 1, MOST_POINTS - 30).round().astype(int)]
        x, y = x[kept], y[kept]
    return x.astype(np.float32), y.astype(np.float32)
