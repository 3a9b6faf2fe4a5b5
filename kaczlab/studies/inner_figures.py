"""Which rows each method of a race visits, and how long each of its inner iterations is."""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.figures import Area, Axis, Figure, Line, Mark, Points, Rule
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.methods import LABELS, runs_alone
from kaczlab.studies.style import style_of

BINS = 250
TALLEST = 0.8  # of a strip's bars, where strips are 1 apart


def visits_figure(race: Comparison | None) -> Figure:
    """A strip of bars for each finished method, on a scale of its own."""
    results = race.results if race else {}
    counts = {name: result.visits for name, result in results.items() if result.visits.any()}
    strips = [
        Area(*_outline(used, -place), style_of(name).colour, alpha=1, outline=0.6)
        for place, (name, used) in enumerate(counts.items())
    ]
    labels = {
        TALLEST / 2 - place: f"{LABELS[name]} used {_share(float(np.mean(used > 0)))} of rows"
        for place, (name, used) in enumerate(counts.items())
    }
    x = Axis("row of A", 0, race.summary.shape[0] if race else 1, "count", 3, grid=False)
    y = Axis("", TALLEST - max(len(counts), 1), TALLEST, ticks=labels, grid=False)
    return Figure(x, y, strips, "; ".join(["Row visits", *labels.values()]))


def lengths_figure(race: Comparison | None) -> Figure:
    """ℓₖ against k, under a faint line at ℓmax. An iteration alone has neither."""
    marks: list[Mark] = []
    for trace in race.traces if race else ():
        if runs_alone(trace.method) or not trace.has_inner_steps:
            continue
        stroke, (outer, lengths) = style_of(trace.method), trace.inner_lengths()
        marks.append(Line(outer, lengths, stroke, LABELS[trace.method]))
        if len(outer) == 1:
            marks.append(Points(outer, lengths, stroke.colour))
        if trace.result and trace.result.max_inner:
            marks.append(Rule(y=trace.result.max_inner, stroke=stroke.faint()))
    x, y = Axis("outer step k", scale="count"), Axis("inner steps ℓₖ", scale="log")
    return Figure(x, y, marks, "The number of inner steps in each outer step")


def _share(fraction: float) -> str:
    """Never rounded up to 100 %."""
    return f"{int(100 * fraction)} %" if fraction >= 0.01 else "<1 %"


def _outline(counts: Array, base: int) -> tuple[Array, Array]:
    """The corners of a bar chart of the mean count in each bin of rows."""
    edges = np.linspace(0, len(counts), min(len(counts), BINS) + 1).astype(int)
    means = np.add.reduceat(counts, edges[:-1]) / np.diff(edges)
    return np.repeat(edges, 2), base + np.r_[0, np.repeat(TALLEST * means / means.max(), 2), 0]
