"""Which rows each method visits, and how long each of its inner iterations is."""

import numpy as np
from bokeh.models import DataRange1d, FixedTicker, Range1d
from bokeh.plotting import figure

from kaczlab.arrays import Array
from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.curves import add_areas, add_curves, add_extent, area_data, curve_data
from kaczlab.dashboard.ui.html import Html
from kaczlab.dashboard.ui.plot import Columns, plot
from kaczlab.dashboard.ui.theme import Look, whole_numbers
from kaczlab.dashboard.views.compare.scene import Scene
from kaczlab.studies.methods import LABELS

BINS = 250
TALLEST = 0.8  # of a strip's bars, where strips are 1 apart


def visits(scene: Scene) -> Html:
    """A strip of bars for each finished method, on a scale of its own."""
    results = scene.race.results if scene.race else {}
    counts = {name: result.visits for name, result in results.items() if result.visits.any()}
    strips = {name: _outline(counts[name], -place) for place, name in enumerate(counts)}
    labels = {
        TALLEST / 2 - place: f"{LABELS[name]} used {_share(float(np.mean(used > 0)))} of rows"
        for place, (name, used) in enumerate(counts.items())
    }
    properties: dict[str, Columns] = {
        "rows": {"end": scene.race.summary.shape[0] if scene.race else 1},
        "strips": {"start": TALLEST - max(len(counts), 1)},
        "places": {"ticks": list(labels)},
        "y-axis": {"major_label_overrides": labels},
    }
    label, data = "; ".join(["Row visits", *labels.values()]), area_data("visits", strips)
    drawn = plot(_visits_figure, scene.look, label=label, data=data, properties=properties)
    return card("visits", "Row visits", drawn, hint="how often each row was projected onto")


def lengths(scene: Scene) -> Html:
    look, traces = scene.look, [trace for trace in scene.traces if trace.has_inner_steps]
    across = np.array([0, max((len(trace.steps) for trace in traces), default=1)])
    caps = {t.method: t.result.max_inner for t in traces if t.result and t.result.max_inner}
    levels = {name: (across, np.full(2, cap)) for name, cap in caps.items()}
    data: dict[str, Columns] = {
        **curve_data(look, "lengths", {trace.method: trace.inner_lengths() for trace in traces}),
        **curve_data(look, "caps", levels, markers=False),
        "extent": {"x": [], "y": []} if traces else {"x": [0, 1], "y": [1, 10]},
    }
    label = "The number of inner steps in each outer step"
    drawn = plot(_lengths_figure, look, label=label, data=data, subject=scene.run)
    hint = "below its faint line, ℓmax, a method reached η early"
    return card("lengths", "Inner lengths", drawn, hint=hint)


def _visits_figure(look: Look) -> figure:
    rows, strips = Range1d(0, 1, name="rows"), Range1d(-0.2, TALLEST, name="strips")
    drawn = look.figure("row of A", zoom=False, x_range=rows, y_range=strips)
    whole_numbers(drawn.xaxis, drawn.xgrid, about=3)
    drawn.yaxis.ticker = FixedTicker(ticks=[], name="places")
    drawn.grid.visible = False
    add_areas(drawn, "visits", alpha=1, outline=0.6)
    return drawn


def _lengths_figure(look: Look) -> figure:
    steps = DataRange1d(range_padding=0.03)
    drawn = look.figure("outer step k", "inner steps ℓₖ", y_axis_type="log", x_range=steps)
    whole_numbers(drawn.xaxis, drawn.xgrid)
    add_extent(drawn, "extent")
    add_curves(drawn, look, "caps", faint=True)
    add_curves(drawn, look, "lengths")
    return drawn


def _share(fraction: float) -> str:
    """Never rounded up to 100 %."""
    return f"{int(100 * fraction)} %" if fraction >= 0.01 else "<1 %"


def _outline(counts: Array, base: int) -> tuple[Array, Array]:
    """The corners of a bar chart of the mean count in each bin of rows."""
    edges = np.linspace(0, len(counts), min(len(counts), BINS) + 1).astype(int)
    means = np.add.reduceat(counts, edges[:-1]) / np.diff(edges)
    return np.repeat(edges, 2), base + np.r_[0, np.repeat(TALLEST * means / means.max(), 2), 0]
