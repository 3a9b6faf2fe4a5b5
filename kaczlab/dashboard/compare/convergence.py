"""The two plots of convergence: against a count, and against CPU time."""

import numpy as np
from bokeh.models import ColumnDataSource, DataRange1d, Span

from kaczlab.dashboard.lines import Curves, Lines, Zoom, unseen
from kaczlab.dashboard.look import Look, powers_of_ten, short_numbers
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.style import NEUTRAL
from kaczlab.studies.wording import AXES, MEASURES


class ConvergencePlot:
    def __init__(self, look: Look, name: str) -> None:
        across = DataRange1d(range_padding=0.03)
        self.plot = look.figure(y_axis_type="log", x_range=across, name=f"{name}-plot")
        self.plot.xaxis.formatter = short_numbers()
        self.plot.yaxis.formatter = powers_of_ten()
        self.zoom = Zoom(self.plot)
        # Two unseen points span the heights in view. They also keep the axes there with no curve.
        self._frame = ColumnDataSource({"x": [0, 0], "y": [1, 1e-6]})
        self.plot.y_range.renderers = [self.plot.add_glyph(self._frame, unseen())]
        self._tolerance = Span(dimension="width", line_color=NEUTRAL, line_width=1)
        self.plot.add_layout(self._tolerance)
        self._pinned = Lines(look, self.plot, f"{name}-pinned", faint=True)
        self._lines = Lines(look, self.plot, name)
        self._axes = "inner", "residual"

    def set_axes(self, against: str, measure: str, tolerance: float) -> None:
        self._axes = against, measure
        self.plot.xaxis.axis_label = AXES[against]
        self.plot.yaxis.axis_label = MEASURES[measure]
        self._tolerance.update(location=tolerance, visible=measure == "residual")
        self.zoom.reset()

    def draw(self, race: Comparison | None) -> None:
        self._lines.draw(self._curves(race))
        self._fit()

    def draw_pinned(self, race: Comparison | None) -> None:
        self._pinned.draw(self._curves(race))
        self._fit()

    def _fit(self) -> None:
        """A last step may plunge to 1e-15, which must not squeeze the race into a corner."""
        heights = np.concatenate([[1, 0.1], *self._lines.heights, *self._pinned.heights])
        low, high = np.nanmin(heights), np.nanmax(heights)
        if self._tolerance.visible:
            low = np.clip(low, self._tolerance.location / 10, self._tolerance.location)
        if (span := [float(high), float(low)]) != self._frame.data["y"]:
            self._frame.data = {"x": [0, 0], "y": span}

    def _curves(self, race: Comparison | None) -> Curves:
        return {trace.method: trace.curve(*self._axes) for trace in race.traces} if race else {}
