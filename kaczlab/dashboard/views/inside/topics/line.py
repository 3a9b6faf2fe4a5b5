"""What a line of the algorithm shows, and the place in one method's run that it is drawn for."""

from collections.abc import Callable
from dataclasses import dataclass

from kaczlab.dashboard.ui.html import Child
from kaczlab.dashboard.views.inside.scene import Scene
from kaczlab.studies.inside.recording import Combination, Direction, Recording, Step
from kaczlab.studies.inside.scan import Scan
from kaczlab.studies.inside.weights import movable
from kaczlab.studies.style import style_of
from kaczlab.studies.system import System


@dataclass(frozen=True)
class Place:
    scene: Scene
    run: Recording
    step: Step

    @property
    def system(self) -> System:
        return self.scene.study.system

    @property
    def scan(self) -> Scan | None:
        return self.scene.study.scan

    @property
    def colour(self) -> str:
        return style_of(self.run.method).colour

    @property
    def inner(self) -> Direction:
        return self.inner_at(self.step.k)

    @property
    def outer(self) -> Combination:
        assert self.step.combination
        return self.step.combination

    @property
    def cycle(self) -> list[int]:
        """The kept steps up to this one, since the last restart."""
        return movable(self.run, self.step)

    def inner_at(self, k: int) -> Direction:
        direction = self.run.steps[k].direction
        assert direction
        return direction


@dataclass(frozen=True)
class Line:
    """`draw` gives one method's pictures, and their numbers in words."""

    title: str
    sentence: Child
    draw: Callable[[Place], tuple[Child, Child]]
    tools: Child = None


def places(scene: Scene) -> list[Place]:
    steps = ((run, run.nearest(scene.keys.k)) for run in scene.study.recordings)
    return [Place(scene, run, step) for run, step in steps if step]


def in_gmres(scene: Scene) -> list[Place]:
    return [place for place in places(scene) if place.step.combination]
