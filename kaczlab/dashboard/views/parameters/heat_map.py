"""The heat map. A cell that is still to come has, faintly, the colour of the nearest one."""

from typing import Any

import numpy as np
from bokeh.palettes import Viridis256

from kaczlab.dashboard.views.parameters import text
from kaczlab.figures import (
    INK,
    NEUTRAL,
    PAPER,
    Axis,
    Boxes,
    ColourScale,
    Figure,
    Label,
    Mark,
    Points,
    Texts,
)
from kaczlab.studies.methods import LABELS
from kaczlab.studies.parameter_map import LARGEST_RATIO, MapCell, ParameterMap, Point

WIDTH = 0.1  # of a column, in ω
ABOVE = 0.22  # rows by which a mark stands above the middle of its cell, and the number below
LIGHT_UP_TO = 1.8  # the cost ratio at which a cell's colour turns too dark for dark type
NUMBER_WIDTH = 2.4  # in heights of the type
_TICKS = (1, "best"), (1.5, "1.5×"), (2, "2×"), (3, "3×"), (LARGEST_RATIO, f"≥ {LARGEST_RATIO}×")
_SCALE = ColourScale(Viridis256[::-1], 1, LARGEST_RATIO, is_log=True, ticks=_TICKS)
_BLACK, _WHITE = "#101010", "#ffffff"  # on the cells, whose colours are the same in both themes


def heat_map(chart: ParameterMap, cost: str, eta: float, *, numbers: bool = True) -> Figure:
    best, points = chart.best(cost), chart.points
    least = max(best.cost(cost), 1e-9) if best else 1.0
    nearest, cells = _nearest_cells(chart), [chart.cells.get(point) for point in points]
    x, y = np.array([(omega, chart.etas.index(row)) for row, omega in points]).T
    ratios = np.clip([near.cost(cost) / least if near else 1 for near in nearest], 1, LARGEST_RATIO)
    tips = np.array(
        [text.tip(point, cell, cost) for point, cell in zip(points, cells, strict=True)]
    )
    kinds = np.array([_kind(cell, near) for cell, near in zip(cells, nearest, strict=True)])

    def boxes(kind: str, alpha: float = 1, **more: Any) -> Boxes:
        at = kinds == kind
        colours = NEUTRAL if "hatch" in more else _SCALE.colours_of(ratios[at]) or NEUTRAL
        sides = x[at] - WIDTH / 2, x[at] + WIDTH / 2, y[at] - 0.5, y[at] + 0.5
        label = more.pop("label", "") * bool(at.any())
        return Boxes(
            *sides, colours, alpha, outlined=True, tips=tips[at].tolist(), label=label, **more
        )

    named = np.flatnonzero((kinds == "converged") & numbers)
    marks: list[Mark] = [
        boxes("converged"),
        boxes("near", 0.35),
        boxes("unknown", 0),
        boxes(
            "given up",
            hatch=".",
            label=f"dotted: stopped past {LARGEST_RATIO}× the fewest operations",
        ),
        boxes("failed", hatch="/", label="hatched: did not converge"),
        *_marks(chart, best, eta, ABOVE * numbers),
        Texts(
            x[named],
            y[named] - ABOVE,
            [text.brief(chart.cells[points[index]].cost(cost), cost) for index in named],
            colour=np.where(ratios[named] < LIGHT_UP_TO, _BLACK, _WHITE).tolist() or _BLACK,
            size=0.74,
            least_width=NUMBER_WIDTH * len(chart.omegas),
        ),
    ]
    ticks = {omega: f"{omega:g}" for omega in chart.omegas[1::4]}
    across = Axis("relaxation ω", WIDTH / 2, 2 - WIDTH / 2, ticks=ticks, grid=False)
    ticks = {row: f"{eta:.3g}" for row, eta in enumerate(chart.etas)}
    rows = len(chart.etas)
    up = Axis("inner tolerance η", -0.5, rows - 0.5, ticks=ticks, grid=False, hidden=rows == 1)
    summary = "The cost over η and ω. The text below names the best cell."
    title = Label(LABELS[chart.method], f": {text.COST_NAMES[cost]} to converge")
    return Figure(across, up, marks, summary, title=title, colour_scale=_SCALE)


def point_at(chart: ParameterMap, x: float, y: float) -> Point | None:
    row, column = round(y), round(x / WIDTH) - 1
    inside = 0 <= row < len(chart.etas) and 0 <= column < len(chart.omegas)
    return (chart.etas[row], chart.omegas[column]) if inside else None


def _kind(cell: MapCell | None, nearest: MapCell | None) -> str:
    if cell is None:
        return "near" if nearest and nearest.converged else "unknown"
    return "converged" if cell.converged else "given up" if cell.given_up else "failed"


def _nearest_cells(chart: ParameterMap) -> list[MapCell | None]:
    """For each point of the map, the nearest cell that is computed: its own, if there is one."""
    points = chart.points
    known = [index for index, point in enumerate(points) if point in chart.cells]
    if not known:
        return [None] * len(points)
    rows, columns = np.divmod(np.arange(len(points)), len(chart.omegas))
    distances = np.hypot(rows[:, None] - rows[known], columns[:, None] - columns[known])
    return [chart.cells[points[known[nearest]]] for nearest in distances.argmin(axis=1)]


def _marks(chart: ParameterMap, best: MapCell | None, eta: float, above: float) -> list[Mark]:
    """Two that share a cell stand side by side."""
    shared = best.eta if best and chart.choice(best.eta) is best else None
    tuned = Points(
        [omega - WIDTH / 4 * (row == shared) for row, omega in chart.tuned.items()],
        [chart.etas.index(row) + above for row in chart.tuned],
        INK,
        [12 if row == eta else 7 for row in chart.tuned],
        fill=PAPER,
        label="the tuner’s ω",
    )
    if best is None:
        return [tuned]
    place = best.omega + WIDTH / 5 * (shared is not None), chart.etas.index(best.eta) + above
    return [tuned, Points(*place, INK, 17, marker="star", fill=PAPER, label="the best cell")]
