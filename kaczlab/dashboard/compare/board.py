"""The plots. Each is built when it is first wanted, and the first two before all the others."""

from collections.abc import Callable, Sequence
from typing import Any

from kaczlab.dashboard.compare.convergence import ConvergencePlot
from kaczlab.dashboard.compare.details import LengthsPlot, VisitsPlot
from kaczlab.dashboard.compare.gram import GramCard
from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.compare.pictures import Pictures
from kaczlab.dashboard.compare.scene import Scene
from kaczlab.dashboard.compare.sweep import SweepPlot
from kaczlab.dashboard.compare.table import ResultTable
from kaczlab.dashboard.controls import button
from kaczlab.dashboard.markup import LEAST_HEIGHT, box, grid
from kaczlab.dashboard.session import Session

# A part has a `layout`, and a method `draw` that takes a Scene.
PARTS: dict[str, Callable[[Session], Any]] = {
    "work": ConvergencePlot.by_work,
    "time": ConvergencePlot.by_time,
    "sweep": SweepPlot,
    "gram": GramCard,
    "pictures": Pictures,
    "table": ResultTable,
    "visits": VisitsPlot,
    "lengths": LengthsPlot,
}
FIRST = {"work", "time"}
FOUR = ("work", "time", "sweep", "gram")
BELOW = ("pictures", "table")
DETAILS = ("visits", "lengths")


class Board:
    """`focus` names the parts to show. With none named, the usual ones are shown."""

    def __init__(self, session: Session) -> None:
        self.focus: Sequence[str] = ()
        self._session = session
        self._parts: dict[str, Any] = {}
        self._has_picture = False
        self._more = button("Row visits and inner lengths", self._toggle_details, variant="text")
        self._places = {FOUR: grid(), BELOW: box(css="gap: 10px;"), DETAILS: grid()}
        four, below, details = self._places.values()
        self.layout = box(four, below, self._more, details, css="gap: 10px;")

    def draw(self, scene: Scene) -> None:
        if scene.race:
            self._has_picture = scene.race.summary.image is not None
        shown = self._wanted(scene.keys)
        for name in shown - self._parts.keys():
            self._parts[name] = PARTS[name](self._session)
        for name, part in self._parts.items():
            if name in shown:
                part.draw(scene)
            _set(part.layout, visible=name in shown)
        for names, place in self._places.items():
            layouts = [self._parts[name].layout for name in names if name in self._parts]
            _set(place, objects=layouts, visible=not shown.isdisjoint(names))
        _set(self.layout, styles=_filling(shown) if self.focus else {})
        icon = "expand_more" if scene.keys.details else "chevron_right"
        _set(self._more, icon=icon, visible=not self.focus and shown != FIRST)

    def _wanted(self, keys: CompareKeys) -> set[str]:
        wanted = set(self.focus or FOUR + BELOW + (DETAILS if keys.details else ()))
        if not self._has_picture:
            wanted.discard("pictures")
        return wanted if self._session.poller.painted else wanted & FIRST

    def _toggle_details(self) -> None:
        self._session.update(CompareKeys, details=not self._session.get(CompareKeys).details)


def _filling(shown: set[str]) -> dict[str, str]:
    """One or two plots stand in a single column, and share what the window has left."""
    plots = len(shown - set(BELOW))
    if not 1 <= plots <= 2:
        return {}
    taken = f"{13 + 10 * len(shown & set(BELOW))} * var(--text-size) + 60px"
    height = f"clamp({LEAST_HEIGHT}, (100vh - ({taken})) / {plots}, min(620px, 80vw))"
    return {"--columns": "100%", "--plot-height": height}


def _set(component: Any, **values: object) -> None:
    """Setting a parameter takes time even if its value stays the same."""
    if changes := {name: new for name, new in values.items() if getattr(component, name) != new}:
        component.param.update(changes)
