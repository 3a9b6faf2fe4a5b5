"""The two plots of convergence: against a count, and against CPU time."""

from typing import Self

import numpy as np
from bokeh.models import ColumnDataSource, DataRange1d, Span
from panel.viewable import Viewable

from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.compare.scene import Scene
from kaczlab.dashboard.controls import switch
from kaczlab.dashboard.lines import Curves, Lines, Zoom, unseen
from kaczlab.dashboard.look import Look, log_figure, short_numbers
from kaczlab.dashboard.markup import heading, html, plot_card, row
from kaczlab.dashboard.session import Session
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import AXES, MEASURES
from kaczlab.studies.style import NEUTRAL

AGAINST = {"inner steps": "inner", "outer steps": "outer", "operations": "operations"}
MEASURE = {"residual": "residual", "error": "error", "Aᵀr": "normal"}


class ConvergencePlot:
    def __init__(self, look: Look, name: str, title: str, choice: Viewable) -> None:
        self._timed = name == "by-time"
        across = DataRange1d(range_padding=0.03)
        plot = self._plot = log_figure(look, x_range=across, name=f"{name}-plot")
        plot.xaxis.formatter = short_numbers()
        self._zoom = Zoom(plot)
        self._frame = ColumnDataSource({"x": [0, 0], "y": [1, 1e-6]})  # the heights in view
        plot.y_range.renderers = [plot.add_glyph(self._frame, unseen())]
        self._tolerance = Span(dimension="width", line_color=NEUTRAL, line_width=1)
        plot.add_layout(self._tolerance)
        self._pinned = Lines(look, plot, f"{name}-pinned", faint=True)
        self._lines = Lines(look, plot, name)
        self._axes = "", ""
        self._drawn: dict[Lines, object] = {}
        self.layout = plot_card(row(html(heading(title), styles={"flex": "1 1 6em"}), choice), plot)

    @classmethod
    def by_work(cls, session: Session) -> Self:
        choice = switch(session, CompareKeys, "against", AGAINST)
        return cls(session.look, "by-work", "Convergence by work", choice)

    @classmethod
    def by_time(cls, session: Session) -> Self:
        choice = switch(session, CompareKeys, "measure", MEASURE)
        return cls(session.look, "by-time", "Convergence by time", choice)

    def draw(self, scene: Scene) -> None:
        axes = "seconds" if self._timed else scene.keys.against, scene.keys.measure
        if axes != self._axes:
            self._axes = axes
            self._plot.xaxis.axis_label = AXES[axes[0]]
            self._plot.yaxis.axis_label = MEASURES[axes[1]]
        self._tolerance.update(location=scene.tolerance, visible=axes[1] == "residual")
        self._zoom.keep_while((scene.run, axes))
        for lines, race in ((self._lines, scene.race), (self._pinned, scene.pinned)):
            if self._drawn.get(lines) != (race, axes):
                self._drawn[lines] = race, axes
                lines.draw(self._curves(race))
        self._fit()

    def _fit(self) -> None:
        """A last step may plunge to 1e-15, which must not squeeze the race into a corner."""
        heights = np.concatenate([[1, 0.1], *self._lines.heights, *self._pinned.heights])
        low, high = np.nanmin(heights), np.nanmax(heights)
        if self._tolerance.visible:
            low = np.clip(low, self._tolerance.location / 10, self._tolerance.location)
        has_width = any(len(curve) > 1 for curve in (*self._lines.heights, *self._pinned.heights))
        frame = {"x": [0, 0 if has_width else 1], "y": [float(high), float(low)]}
        if frame != dict(self._frame.data):
            self._frame.data = frame

    def _curves(self, race: Comparison | None) -> Curves:
        return {trace.method: trace.curve(*self._axes) for trace in race.traces} if race else {}
