"""The four plots of the first screen."""

from collections.abc import Sequence

from panel.viewable import Viewable

from kaczlab.dashboard.compare.convergence import ConvergencePlot
from kaczlab.dashboard.compare.gram import GramCard
from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.compare.sweep import SweepPlot
from kaczlab.dashboard.controls import switch
from kaczlab.dashboard.markup import grid, heading, html, plot_card, row
from kaczlab.dashboard.session import Session
from kaczlab.studies.comparison import Comparison

AGAINST = {"inner steps": "inner", "outer steps": "outer", "operations": "operations"}
MEASURE = {"residual": "residual", "error": "error", "Aᵀr": "normal"}


class Board:
    def __init__(self, session: Session) -> None:
        self._by_work = ConvergencePlot(session.look, "by-work")
        self._by_time = ConvergencePlot(session.look, "by-time")
        self._sweep = SweepPlot(session.look)
        self.gram = GramCard()
        self._axes: object = None
        against = switch(session, CompareKeys, "against", AGAINST)
        measure = switch(session, CompareKeys, "measure", MEASURE)
        self._cards = {
            "work": _plot_card("By work", against, self._by_work),
            "time": _plot_card("By CPU time", measure, self._by_time),
            "sweep": self._sweep.layout,
            "gram": self.gram.layout,
        }
        self.layout = grid(*self._cards.values())

    def focus(self, parts: Sequence[str]) -> None:
        for name, card in self._cards.items():
            card.visible = not parts or name in parts

    def set_axes(self, keys: CompareKeys, tolerance: float) -> None:
        if self._axes != (axes := (keys.against, keys.measure, tolerance)):
            self._axes = axes
            self._by_work.set_axes(*axes)
            self._by_time.set_axes("seconds", keys.measure, tolerance)

    def reset_zoom(self) -> None:
        for plot in (self._by_work, self._by_time, self._sweep):
            plot.zoom.reset()

    def draw(self, race: Comparison | None) -> None:
        for part in (self._by_work, self._by_time, self._sweep, self.gram):
            part.draw(race)

    def draw_pinned(self, race: Comparison | None) -> None:
        self._by_work.draw_pinned(race)
        self._by_time.draw_pinned(race)


def _plot_card(title: str, choice: Viewable, plot: ConvergencePlot) -> Viewable:
    head = row(html(heading(title), styles={"flex": "1 1 6em"}), choice)
    return plot_card(head, plot.plot)
