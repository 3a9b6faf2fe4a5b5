"""Inside the inner iteration: which rows each method visits, and how long each iteration is."""

import numpy as np
from bokeh.models import ColumnDataSource, DataRange1d, FixedTicker, Range1d

from kaczlab.arrays import Array
from kaczlab.dashboard.compare.scene import Scene
from kaczlab.dashboard.lines import Lines, Zoom, write_patches
from kaczlab.dashboard.look import log_figure, short_numbers
from kaczlab.dashboard.markup import heading, html, plot_card
from kaczlab.dashboard.session import Session
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

BINS = 250
TALLEST = 0.8  # of a strip's bars, where strips are 1 apart


class VisitsPlot:
    """A strip of bars for each finished method, on a scale of its own."""

    def __init__(self, session: Session) -> None:
        look = session.look
        self._rows, self._strips = Range1d(0, 1), Range1d(-0.2, TALLEST)
        self._plot = look.figure(x_range=self._rows, y_range=self._strips, tools="")
        self._plot.xaxis.axis_label = "row of A"
        self._plot.xaxis.formatter = short_numbers()
        self._plot.yaxis.ticker = FixedTicker(ticks=[])
        self._plot.grid.visible = False
        self._source = ColumnDataSource(_strips({}), name="visits")
        self._plot.patches("x", "y", source=self._source, color="colour", line_width=0.6)
        self._drawn: object = None
        title = heading("Row visits", "how often each row was projected onto, once a solve ends")
        self.layout = plot_card(html(title), self._plot)

    def draw(self, scene: Scene) -> None:
        race = scene.race
        results = race.results if race else {}
        if results == self._drawn:
            return
        self._drawn = results
        visits = {name: result.visits for name, result in results.items() if result.visits.any()}
        write_patches(self._source, _strips(visits))
        labels = {
            TALLEST / 2 - place: f"{LABELS[name]} saw {_share(float(np.mean(counts > 0)))} of rows"
            for place, (name, counts) in enumerate(visits.items())
        }
        self._plot.yaxis.ticker.ticks = list(labels)
        self._plot.yaxis.major_label_overrides = labels
        self._strips.start = TALLEST - max(len(visits), 1)
        if race:
            self._rows.end = race.summary.shape[0]


class LengthsPlot:
    def __init__(self, session: Session) -> None:
        look = session.look
        plot = log_figure(look, x_range=DataRange1d(range_padding=0.03))
        plot.xaxis.axis_label = "outer step k"
        plot.yaxis.axis_label = "inner steps ℓₖ"
        self._caps = Lines(look, plot, "caps", faint=True)
        self._lines = Lines(look, plot, "lengths")
        self._zoom = Zoom(plot)
        title = heading("Inner lengths", "below its faint line, ℓmax, a method reached η early")
        self.layout = plot_card(html(title), plot)

    def draw(self, scene: Scene) -> None:
        self._zoom.keep_while(scene.run)
        traces = [trace for trace in scene.traces if trace.has_inner_steps]
        self._lines.draw({trace.method: trace.inner_lengths() for trace in traces})
        across = np.array([0, max((len(trace.steps) for trace in traces), default=1)])
        caps = {t.method: t.result.max_inner for t in traces if t.result and t.result.max_inner}
        self._caps.draw({name: (across, np.full(2, cap)) for name, cap in caps.items()})


def _share(fraction: float) -> str:
    """Never rounded up to 100 %."""
    return f"{int(100 * fraction)} %" if fraction >= 0.01 else "<1 %"


def _strips(visits: dict[str, Array]) -> dict[str, list]:
    outlines = [_outline(counts) for counts in visits.values()]
    return {
        "method": list(visits),
        "colour": [style_of(name).colour for name in visits],
        "x": [x for x, _ in outlines],
        "y": [y - place for place, (_, y) in enumerate(outlines)],
    }


def _outline(counts: Array) -> tuple[Array, Array]:
    """The corners of a bar chart of the mean count in each bin of rows."""
    edges = np.linspace(0, len(counts), min(len(counts), BINS) + 1).astype(int)
    means = np.add.reduceat(counts, edges[:-1]) / np.diff(edges)
    return np.repeat(edges, 2), np.r_[0, np.repeat(TALLEST * means / means.max(), 2), 0]
