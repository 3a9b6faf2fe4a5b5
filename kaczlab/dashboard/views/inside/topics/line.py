"""What a line of the algorithm shows, and the place in one method's run that it is drawn for."""

from collections.abc import Callable
from dataclasses import dataclass

from kaczlab.common.arrays import Array
from kaczlab.dashboard.ui.html import Child, Html
from kaczlab.dashboard.views.inside import tiles
from kaczlab.dashboard.views.inside.state import InsideState
from kaczlab.figures import Figure, Line
from kaczlab.studies.inside.recording import GmresPart, InnerPart, RecordedSolve, RecordedStep
from kaczlab.studies.inside.scan import Scan
from kaczlab.studies.inside.weights import movable
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of
from kaczlab.studies.system import StudiedSystem


@dataclass(frozen=True)
class Place:
    state: InsideState
    run: RecordedSolve
    step: RecordedStep

    @property
    def system(self) -> StudiedSystem:
        return self.state.study.system

    @property
    def scan(self) -> Scan | None:
        return self.state.study.scan

    @property
    def colour(self) -> str:
        return style_of(self.run.method).colour

    @property
    def inner(self) -> InnerPart:
        return self.inner_at(self.step.k)

    @property
    def outer(self) -> GmresPart:
        assert self.step.combination
        return self.step.combination

    @property
    def cycle(self) -> list[int]:
        """The kept steps up to this one, since the last restart."""
        return movable(self.run, self.step)

    def curve(self, x: Array, y: Array) -> Line:
        return Line(x, y, style_of(self.run.method), LABELS[self.run.method])

    def show(self, name: str, figure: Figure, drag: str | None = None) -> Html:
        return self.state.show(f"{self.run.method}-{name}", figure, drag)

    def row(self, name: str, *terms: tiles.Term) -> Html:
        return tiles.row(f"inside-{self.run.method}-{name}", self.scan, *terms)

    def strip(self, name: str, *terms: tiles.Term) -> Html:
        """A row of small tiles."""
        name = f"inside-{self.run.method}-{name}"
        return tiles.row(name, self.scan, *terms, kind="strip", places=3)

    def inner_at(self, k: int) -> InnerPart:
        direction = self.run.steps[k].direction
        assert direction
        return direction


@dataclass(frozen=True)
class Explanation:
    """`draw` gives one method's pictures, and their numbers in words."""

    title: str
    sentence: Child
    draw: Callable[[Place], tuple[Child, Child]]
    tools: Child = None


def places(state: InsideState) -> list[Place]:
    steps = ((run, run.nearest(state.keys.k)) for run in state.study.recordings)
    return [Place(state, run, step) for run, step in steps if step]


def in_gmres(state: InsideState) -> list[Place]:
    return [place for place in places(state) if place.step.combination]
