"""The ω sweep of the tuning: each method's residual at ℓmax, and its choice."""

import numpy as np
from bokeh.models import ColumnDataSource, Patches, Range1d, Scatter

from kaczlab.dashboard.compare.scene import Scene
from kaczlab.dashboard.lines import Lines, Zoom, unseen, visible, write_patches
from kaczlab.dashboard.look import log_figure
from kaczlab.dashboard.markup import heading, html, plot_card
from kaczlab.dashboard.session import Session
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.style import style_of
from kaczlab.studies.trace import Trace


class SweepPlot:
    def __init__(self, session: Session) -> None:
        look = session.look
        plot = log_figure(look, x_range=Range1d(0, 2), name="sweep-plot")
        plot.xaxis.axis_label = "relaxation ω"
        plot.yaxis.axis_label = "residual at ℓmax"
        plot.add_glyph(ColumnDataSource({"x": [1, 1], "y": [0.2, 1]}), unseen())
        self._bands = ColumnDataSource(_columns([]), name="sweep-bands")
        self._choices = ColumnDataSource(_columns([]), name="sweep-choices")
        band = Patches(xs="x", ys="y", fill_color="colour", fill_alpha=0.18, line_color=None)
        plot.add_glyph(self._bands, band)
        self._lines = Lines(look, plot, "sweep")
        mark = Scatter(x="x", y="y", fill_color="colour", line_color="white")
        look.scaled(plot.add_glyph(self._choices, mark), size=12)
        self._zoom = Zoom(plot)
        self._title = html()
        self._drawn: object = None
        self.layout = plot_card(self._title, plot)

    def draw(self, scene: Scene) -> None:
        race, traces = scene.race, [trace for trace in scene.traces if len(trace.sweep)]
        self._zoom.keep_while(scene.run)
        self._title.object = heading("Tuning ω", _hint(race, traces))
        state = scene.run, [(trace.method, len(trace.sweep), trace.omega) for trace in traces]
        if state != self._drawn:
            self._drawn = state
            self._draw(traces)

    def _draw(self, traces: list[Trace]) -> None:
        curves, bands, choices = {}, [], []
        for trace in traces:
            omegas, spread = trace.sweep_band()
            least, median, most = visible(spread)
            curves[trace.method] = omegas, median
            if len(trace.sweep) > len(omegas):
                bands.append((trace.method, np.r_[omegas, omegas[::-1]], np.r_[least, most[::-1]]))
            if trace.omega is not None:
                height = np.exp(np.interp(trace.omega, omegas, np.log(median)))
                choices.append((trace.method, trace.omega, height))
        self._lines.draw(curves)
        write_patches(self._bands, _columns(bands))
        self._choices.data = _columns(choices)


def _hint(race: Comparison | None, traces: list[Trace]) -> str:
    if race and race.options.omega is not None:
        return f"no sweep: ω is fixed at {race.options.omega:g}"
    if race and not traces and len(race.results) == len(race.traces):
        return "no method in this run swept over ω"
    return "● the choice; bands span a random method’s ten sweeps"


def _columns(marks: list) -> dict[str, list]:
    return {
        "colour": [style_of(method).colour for method, _, _ in marks],
        "x": [x for _, x, _ in marks],
        "y": [y for _, _, y in marks],
    }
