"""A Panel pane for the description of a figure."""

from time import monotonic
from typing import Any

import panel as pn
from bokeh.document import Document
from panel.pane.base import Pane

from kaczlab.figures import Figure, Look
from kaczlab.figures.renderers.bokeh_data import plot_values
from kaczlab.figures.renderers.bokeh_plot import Structure, empty_plot

_LONGEST_WAIT = 20  # seconds; a notebook that is run with no browser never draws it


class FigurePane(Pane):
    """Each document gets a Bokeh plot of its own. A new figure must keep its structure."""

    priority = None  # `pn.panel` never chooses it
    _updates = True
    _awaited_until = 0.0

    @classmethod
    def applies(cls, object: Any) -> bool:
        return isinstance(object, Figure)

    @property
    def is_connecting(self) -> bool:
        """Whether a notebook has yet to draw the pane. Until then it drops every change."""
        return monotonic() < self._awaited_until

    @property
    def _look(self) -> Look:
        return Look(dark=pn.config.theme == "dark")

    def _get_model(
        self, doc: Document, root: Any = None, parent: Any = None, comm: Any = None
    ) -> Any:
        plot = empty_plot(Structure.of(self.object, self._look))
        plot.update(sizing_mode=self.sizing_mode, height=self.height)
        if comm:
            self._awaited_until = monotonic() + _LONGEST_WAIT
            plot.on_change("inner_width", self._on_drawn)
        ref = (root or plot).ref["id"]
        self._update(ref, plot)
        self._models[ref] = plot, parent
        return plot

    def _on_drawn(self, attr: str, old: Any, new: Any) -> None:
        self._awaited_until = 0.0

    def _update(self, ref: str, model: Any) -> None:
        named = {one.name: one for one in model.references()}
        for name, properties in plot_values(self.object, self._look).items():
            named[name].update(**properties)
