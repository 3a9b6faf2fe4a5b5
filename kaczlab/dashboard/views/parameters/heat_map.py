"""The heat map. A cell that is still to come has, faintly, the colour of the nearest one."""

from typing import Any

import numpy as np
from bokeh.models import ColorBar, FixedTicker, LogColorMapper, Range1d
from bokeh.palettes import Viridis256
from bokeh.plotting import figure
from bokeh.transform import dodge

from kaczlab.dashboard.ui.html import Html
from kaczlab.dashboard.ui.plot import Columns, plot, source
from kaczlab.dashboard.ui.theme import Look, add_tooltip, show_if_wider
from kaczlab.dashboard.views.parameters import text
from kaczlab.solvers.inner.tuning import OMEGAS
from kaczlab.studies.parameter_map import LARGEST_RATIO, Cell, ParameterMap, Point
from kaczlab.studies.style import NEUTRAL

WIDTH = 0.1  # of a column, in ω
ABOVE = 0.22  # rows by which a mark stands above the middle of its cell, and the number below
LIGHT_UP_TO = 1.8  # the cost ratio at which a cell's colour turns too dark for dark type
_CELLS = ("x", "y", "ratio", "alpha", "label", "ink", "place", "amount")
_FAILURES = ("x", "y", "hatch", "place", "amount")
_MARKS = ("x", "y", "marker", "size")


def heat_map(look: Look, chart: ParameterMap, cost: str, eta: float) -> Html:
    best = chart.best(cost)
    least = max(best.cost(cost), 1e-9) if best else 1.0
    cells, failures = [], []
    for point, near in zip(chart.points, _nearest_cells(chart), strict=True):
        at = point[1], chart.etas.index(point[0])
        ratio = float(np.clip(near.cost(cost) / least, 1, LARGEST_RATIO)) if near else 1
        if (cell := chart.cells.get(point)) is None:
            alpha, place = 0.35 * bool(near and near.converged), f"η = {point[0]:g}, ω = {at[0]:g}"
            cells.append((*at, ratio, alpha, "", NEUTRAL, place, "not computed"))
            continue
        said = text.place(cell), text.amount(cell, cost)
        if cell.converged:
            ink = "#101010" if ratio < LIGHT_UP_TO else "#ffffff"
            cells.append((*at, ratio, 1, text.brief(cell.cost(cost), cost), ink, *said))
        else:
            failures.append((*at, "." if cell.given_up else "/", *said))
    data = {
        "map-cells": _columns(_CELLS, cells),
        "map-failures": _columns(_FAILURES, failures),
        "map-marks": _columns(_MARKS, _marks(chart, best, eta)),
    }
    label = "The cost over η and ω. The text below names the best cell."
    return plot(_figure, look, chart.etas, label=label, data=data, tap="parameters.tap")


def point_at(chart: ParameterMap, x: float, y: float) -> Point | None:
    row, column = round(y), round(x / WIDTH) - 1
    inside = 0 <= row < len(chart.etas) and 0 <= column < len(chart.omegas)
    return (chart.etas[row], chart.omegas[column]) if inside else None


def _figure(look: Look, etas: tuple[float, ...]) -> figure:
    ranges = {
        "x_range": Range1d(WIDTH / 2, 2 - WIDTH / 2),
        "y_range": Range1d(-0.5, len(etas) - 0.5),
    }
    drawn = look.figure("relaxation ω", "inner tolerance η", zoom=False, name="map", **ranges)
    drawn.grid.visible = False
    drawn.xaxis.ticker = FixedTicker(ticks=OMEGAS[1::4].tolist())
    drawn.yaxis.ticker = FixedTicker(ticks=list(range(len(etas))))
    drawn.yaxis.major_label_overrides = {row: f"{eta:.3g}" for row, eta in enumerate(etas)}

    scale = LogColorMapper(Viridis256[::-1], low=1, high=LARGEST_RATIO)
    cells, failures = source("map-cells", *_CELLS), source("map-failures", *_FAILURES)
    shape: dict[str, Any] = {"x": "x", "y": "y", "width": WIDTH, "height": 1}
    shape |= {"line_color": NEUTRAL, "line_alpha": 0.25}
    colour = {"field": "ratio", "transform": scale}
    filled = drawn.rect(**shape, source=cells, fill_color=colour, fill_alpha="alpha")
    hatch = {"hatch_pattern": "hatch", "hatch_color": NEUTRAL, "hatch_alpha": 0.6}
    hatched = drawn.rect(**shape, source=failures, fill_alpha=0, **hatch)
    add_tooltip(drawn, [filled, hatched], "<b>@place</b><br>@amount")

    style = look.text(0.78) | {"text_color": "ink", "text_align": "center"}
    labels = drawn.text(
        "x", dodge("y", -ABOVE), "label", source=cells, text_baseline="middle", **style
    )
    show_if_wider(labels, 2.4 * look.text_size * len(OMEGAS))
    marks = {"source": source("map-marks", *_MARKS), "marker": "marker", "size": "size"}
    drawn.scatter("x", "y", **marks, fill_color="white", line_color="black", line_width=1.5)
    drawn.add_layout(_colour_bar(look, scale), "right")
    return drawn


def _colour_bar(look: Look, scale: LogColorMapper) -> ColorBar:
    labels = {
        1: "best",
        **{tick: f"{tick}×" for tick in (1.5, 2, 3)},
        LARGEST_RATIO: f"≥ {LARGEST_RATIO}×",
    }
    return ColorBar(
        color_mapper=scale,
        ticker=FixedTicker(ticks=list(labels)),
        major_label_overrides=labels,
        background_fill_alpha=0,
        width=12,
        padding=8,
        **look.text(0.86, "major_label_"),
    )


def _nearest_cells(chart: ParameterMap) -> list[Cell | None]:
    """For each point of the map, the nearest cell that is computed: its own, if there is one."""
    points = chart.points
    known = [index for index, point in enumerate(points) if point in chart.cells]
    if not known:
        return [None] * len(points)
    rows, columns = np.divmod(np.arange(len(points)), len(chart.omegas))
    distances = np.hypot(rows[:, None] - rows[known], columns[:, None] - columns[known])
    return [chart.cells[points[known[nearest]]] for nearest in distances.argmin(axis=1)]


def _marks(chart: ParameterMap, best: Cell | None, eta: float) -> list[tuple]:
    """Two that share a cell stand side by side."""
    shared = best if best and chart.choice(best.eta) is best else None
    marks = []
    for row_eta, omega in chart.tuned.items():
        aside = WIDTH / 4 if shared and shared.eta == row_eta else 0
        size = 13 if row_eta == eta else 7
        marks.append((omega - aside, chart.etas.index(row_eta) + ABOVE, "circle", size))
    if best:
        aside = WIDTH / 5 if shared else 0
        marks.append((best.omega + aside, chart.etas.index(best.eta) + ABOVE, "star", 18))
    return marks


def _columns(names: tuple[str, ...], records: list[tuple]) -> Columns:
    return {name: [record[index] for record in records] for index, name in enumerate(names)}
