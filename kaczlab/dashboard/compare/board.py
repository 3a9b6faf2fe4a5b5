"""The plots: the four of the first screen, and those that are built when they are first wanted."""

from collections.abc import Callable, Sequence
from typing import Protocol

from panel.viewable import Viewable

from kaczlab.dashboard.compare.convergence import ConvergencePlot
from kaczlab.dashboard.compare.details import LengthsPlot, VisitsPlot
from kaczlab.dashboard.compare.gram import GramCard
from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.compare.pictures import Pictures
from kaczlab.dashboard.compare.sweep import SweepPlot
from kaczlab.dashboard.compare.table import ResultTable
from kaczlab.dashboard.controls import button, switch
from kaczlab.dashboard.markup import box, grid, heading, html, plot_card, row
from kaczlab.dashboard.session import Session
from kaczlab.studies.comparison import Comparison

AGAINST = {"inner steps": "inner", "outer steps": "outer", "operations": "operations"}
MEASURE = {"residual": "residual", "error": "error", "Aᵀr": "normal"}
USUAL = ("work", "time", "sweep", "gram", "pictures", "table")
DETAILS = ("visits", "lengths")


class Part(Protocol):
    layout: Viewable

    def draw(self, race: Comparison | None) -> None: ...


class Board:
    def __init__(self, session: Session) -> None:
        self._session, look = session, session.look
        self._by_work = ConvergencePlot(look, "by-work")
        self._by_time = ConvergencePlot(look, "by-time")
        self._sweep = SweepPlot(look)
        self.gram, self.table = GramCard(), ResultTable()
        self._builders: dict[str, Callable[[], Part]] = {
            "pictures": lambda: Pictures(session),
            "visits": lambda: VisitsPlot(look),
            "lengths": lambda: LengthsPlot(look),
        }
        self._extras: dict[str, Part] = {}
        self._focus: Sequence[str] = ()
        self._has_picture = False
        self._axes: object = None
        against = switch(session, CompareKeys, "against", AGAINST)
        measure = switch(session, CompareKeys, "measure", MEASURE)
        four = {
            "work": _plot_card("By work", against, self._by_work),
            "time": _plot_card("By CPU time", measure, self._by_time),
            "sweep": self._sweep.layout,
            "gram": self.gram.layout,
        }
        slots = {name: box(visible=False) for name in self._builders}
        self._places = {**four, **slots, "table": self.table.layout}
        self._more = button("Row visits and inner lengths", self._toggle_details, variant="text")
        self.layout = box(
            grid(*four.values()),
            slots["pictures"],
            self.table.layout,
            self._more,
            grid(*(slots[name] for name in DETAILS)),
            css="gap: 10px;",
        )

    def focus(self, parts: Sequence[str]) -> None:
        self._focus = parts

    def set_axes(self, keys: CompareKeys, tolerance: float) -> None:
        if self._axes != (axes := (keys.against, keys.measure, tolerance)):
            self._axes = axes
            self._by_work.set_axes(*axes)
            self._by_time.set_axes("seconds", keys.measure, tolerance)

    def reset_zoom(self) -> None:
        for plot in (self._by_work, self._by_time, self._sweep):
            plot.zoom.reset()

    def draw(self, race: Comparison | None) -> None:
        if race:
            self._has_picture = race.summary.image is not None
        shown = self._arrange()
        extras = (part for name, part in self._extras.items() if name in shown)
        for part in (self._by_work, self._by_time, self._sweep, self.gram, *extras):
            part.draw(race)

    def draw_pinned(self, race: Comparison | None) -> None:
        self._by_work.draw_pinned(race)
        self._by_time.draw_pinned(race)

    def _arrange(self) -> set[str]:
        details = self._session.get(CompareKeys).details
        shown = set(self._focus or USUAL + (DETAILS if details else ()))
        if not self._has_picture:
            shown.discard("pictures")
        for name in shown & self._builders.keys() - self._extras.keys():
            self._extras[name] = self._builders[name]()
            self._places[name].objects = [self._extras[name].layout]
        for name, place in self._places.items():
            if place.visible != (name in shown):
                place.visible = name in shown
        icon = "expand_more" if details else "chevron_right"
        self._more.param.update(visible=not self._focus, icon=icon)
        return shown

    def _toggle_details(self) -> None:
        self._session.update(CompareKeys, details=not self._session.get(CompareKeys).details)


def _plot_card(title: str, choice: Viewable, plot: ConvergencePlot) -> Viewable:
    head = row(html(heading(title), styles={"flex": "1 1 6em"}), choice)
    return plot_card(head, plot.plot)
