"""The heat map. A cell that is still to come borrows, faintly, the colour of the nearest one."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.events import Tap
from bokeh.models import (
    ColorBar,
    ColumnDataSource,
    CustomJS,
    CustomJSTickFormatter,
    FixedTicker,
    HoverTool,
    LogColorMapper,
    Range1d,
)
from bokeh.palettes import Viridis256
from bokeh.transform import dodge

from kaczlab.dashboard.look import Look
from kaczlab.dashboard.parameters import words
from kaczlab.solvers.inner.tuning import OMEGAS
from kaczlab.studies.parameter_map import HOPELESS, Cell, ParameterMap, Point
from kaczlab.studies.style import NEUTRAL

WIDTH = 0.1  # of a column, in ω
ABOVE = 0.22  # rows by which a mark stands above the middle of its cell, and the number below
LIGHT_UP_TO = 2.4  # the cost ratio at which a cell's colour turns too dark for dark type
_CELLS = ("x", "y", "ratio", "alpha", "label", "ink", "place", "amount")
_FAILURES = ("x", "y", "hatch", "place", "amount")
_MARKS = ("x", "y", "marker", "size")
_TIMES_THE_BEST = f'return tick === 1 ? "best" : (tick < {HOPELESS} ? "" : "≥ ") + tick + "×"'
_LABELS_IF_THEY_FIT = f"labels.visible = plot.inner_width / {len(OMEGAS)} > 34 * plot.tags[0]"


class HeatMap:
    def __init__(self, look: Look, chosen: Callable[[Point], object]) -> None:
        self._look, self._chosen = look, chosen
        self._chart: ParameterMap | None = None
        self._cells = ColumnDataSource(_columns(_CELLS, []), name="map-cells")
        self._failures = ColumnDataSource(_columns(_FAILURES, []), name="map-failures")
        self._marks = ColumnDataSource(_columns(_MARKS, []), name="map-marks")
        self.plot = plot = look.figure(
            x_range=Range1d(WIDTH / 2, 2 - WIDTH / 2), y_range=Range1d(), tools="", name="map"
        )
        plot.styles = {"cursor": "pointer"}
        plot.grid.visible = False
        plot.xaxis.axis_label = "relaxation ω"
        plot.xaxis.ticker = FixedTicker(ticks=OMEGAS[1::4].tolist())
        plot.yaxis.axis_label = "inner tolerance η"
        plot.on_event(Tap, self._tapped)
        self._add_cells()
        self._add_labels()
        marks = {"source": self._marks, "marker": "marker", "size": "size"}
        plot.scatter("x", "y", **marks, fill_color="white", line_color="black", line_width=1.5)

    def _add_cells(self) -> None:
        plot, scale = self.plot, LogColorMapper(Viridis256[::-1], low=1, high=HOPELESS)
        shape: dict[str, Any] = {"x": "x", "y": "y", "width": WIDTH, "height": 1}
        colour = {"field": "ratio", "transform": scale}
        edges = {"line_color": NEUTRAL, "line_alpha": 0.25}
        cells = plot.rect(
            **shape, source=self._cells, fill_color=colour, fill_alpha="alpha", **edges
        )
        hatch = {"hatch_pattern": "hatch", "hatch_color": NEUTRAL, "hatch_alpha": 0.6}
        failures = plot.rect(**shape, source=self._failures, fill_alpha=0, **hatch, **edges)
        tips = '<span style="color: #202020"><b>@place</b><br>@amount</span>'
        plot.add_tools(HoverTool(renderers=[cells, failures], tooltips=tips))
        bar = ColorBar(
            color_mapper=scale,
            ticker=FixedTicker(ticks=[1, 1.5, 2, 3, 5, HOPELESS]),
            formatter=CustomJSTickFormatter(code=_TIMES_THE_BEST),
            background_fill_alpha=0,
            width=12,
            padding=8,
        )
        plot.add_layout(bar, "right")

        def restyle(look: Look) -> None:
            size = f"{look.text_size - 2}px"
            bar.update(major_label_text_color=look.ink, major_label_text_font_size=size)

        self._look.watch(restyle)

    def _add_labels(self) -> None:
        plot, centred = self.plot, {"text_align": "center", "text_baseline": "middle"}
        labels = plot.text(
            "x", dodge("y", -ABOVE), "label", source=self._cells, text_color="ink", **centred
        )
        fit = CustomJS(args={"plot": plot, "labels": labels}, code=_LABELS_IF_THEY_FIT)
        plot.js_on_change("inner_width", fit)
        plot.js_on_change("tags", fit)

        def resize(look: Look) -> None:
            plot.tags = [look.text_size / 14]
            labels.glyph.text_font_size = f"{round(0.78 * look.text_size)}px"

        self._look.watch(resize)

    def draw(self, chart: ParameterMap, cost: str, eta: float) -> None:
        if self._chart is None or self._chart.etas != chart.etas:
            self._label_rows(chart.etas)
        self._chart = chart
        best = chart.best(cost)
        least = max(best.cost(cost), 1e-9) if best else 1.0
        known = [chart.cells[point] for point in chart.points if point in chart.cells]
        cells, failures = [], []
        for point in chart.points:
            cell = chart.cells.get(point)
            if cell is None:
                cells.append(self._blank(point, self._nearest(point, known), cost, least))
            elif cell.converged:
                cells.append(self._filled(cell, cost, least))
            else:
                failures.append(self._failed(cell, cost))
        self._cells.data = _columns(_CELLS, cells)
        self._failures.data = _columns(_FAILURES, failures)
        self._marks.data = _columns(_MARKS, self._marks_on(chart, best, eta))

    def _label_rows(self, etas: tuple[float, ...]) -> None:
        self.plot.y_range.update(start=-0.5, end=len(etas) - 0.5)
        self.plot.yaxis.ticker = FixedTicker(ticks=list(range(len(etas))))
        self.plot.yaxis.major_label_overrides = {row: f"{eta:.3g}" for row, eta in enumerate(etas)}

    def _row(self, eta: float) -> int:
        assert self._chart is not None
        return self._chart.etas.index(eta)

    def _filled(self, cell: Cell, cost: str, least: float) -> tuple:
        ratio = _ratio(cell, cost, least)
        label = words.brief(cell.cost(cost), cost)
        ink = "#101010" if ratio < LIGHT_UP_TO else "#ffffff"
        said = words.place(cell), words.amount(cell, cost)
        return cell.omega, self._row(cell.eta), ratio, 1, label, ink, *said

    def _failed(self, cell: Cell, cost: str) -> tuple:
        said = words.place(cell), words.amount(cell, cost)
        return cell.omega, self._row(cell.eta), "." if cell.given_up else "/", *said

    def _blank(self, point: Point, near: Cell | None, cost: str, least: float) -> tuple:
        eta, omega = point
        shade = (_ratio(near, cost, least), 0.35) if near and near.converged else (1, 0)
        said = f"η = {eta:g}, ω = {omega:g}", "not computed"
        return omega, self._row(eta), *shade, "", NEUTRAL, *said

    def _nearest(self, point: Point, cells: list[Cell]) -> Cell | None:
        row, omega = self._row(point[0]), point[1]

        def distance(cell: Cell) -> float:
            return (self._row(cell.eta) - row) ** 2 + ((cell.omega - omega) / WIDTH) ** 2

        return min(cells, key=distance, default=None)

    def _marks_on(self, chart: ParameterMap, best: Cell | None, eta: float) -> list[tuple]:
        """Two that share a cell stand side by side."""
        scale = self._look.text_size / 14
        shared = best if best and chart.choice(best.eta) is best else None
        marks = []
        for row_eta, omega in chart.tuned.items():
            aside = WIDTH / 4 if shared and shared.eta == row_eta else 0
            size = scale * (13 if row_eta == eta else 6)
            marks.append((omega - aside, self._row(row_eta) + ABOVE, "circle", size))
        if best:
            aside = WIDTH / 5 if shared else 0
            marks.append((best.omega + aside, self._row(best.eta) + ABOVE, "star", scale * 18))
        return marks

    def _tapped(self, event: Any) -> None:
        if chart := self._chart:
            row, column = round(event.y), round(event.x / WIDTH) - 1
            if 0 <= row < len(chart.etas) and 0 <= column < len(chart.omegas):
                self._chosen((chart.etas[row], chart.omegas[column]))


def _ratio(cell: Cell, cost: str, least: float) -> float:
    return float(np.clip(cell.cost(cost) / least, 1, HOPELESS))


def _columns(names: tuple[str, ...], records: list[tuple]) -> dict[str, list]:
    return {name: [record[index] for record in records] for index, name in enumerate(names)}
