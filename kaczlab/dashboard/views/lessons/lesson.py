"""What a lesson consists of. docs/lessons.md gives the format of its file."""

from collections.abc import Mapping
from dataclasses import dataclass

from kaczlab.dashboard.views.compare.keys import CompareKeys
from kaczlab.dashboard.views.paper.keys import PaperKeys
from kaczlab.dashboard.views.parameters.keys import MapKeys
from kaczlab.dashboard.views.profile.keys import ProfileKeys
from kaczlab.studies.geometry.keys import GeometryKeys
from kaczlab.studies.inside.keys import InsideKeys
from kaczlab.studies.keys import Keyed, Query
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files

Kinds = tuple[type[Keyed], ...]

VIEW_KEYS: dict[str, type[Keyed]] = {
    "compare": CompareKeys,
    "geometry": GeometryKeys,
    "inside": InsideKeys,
    "parameters": MapKeys,
    "profile": ProfileKeys,
    "paper": PaperKeys,
}
ALL_KINDS: Kinds = (Settings, *VIEW_KEYS.values())


def kinds_set_with(view: str) -> Kinds:
    """The kinds of keys that a part beside this view sets, or puts back to their defaults."""
    return tuple(dict.fromkeys((GeometryKeys, CompareKeys, InsideKeys, VIEW_KEYS[view], Settings)))


@dataclass(frozen=True)
class Setup:
    """The keys of the view beside the text, which of its parts are shown, and a matrix file."""

    query: Query
    plots: tuple[str, ...]
    files: Files | None = None


@dataclass(frozen=True)
class Link:
    """A button under a task, which sets these keys."""

    label: str
    query: Query


@dataclass(frozen=True)
class Part:
    """One prediction. `answer` counts the choices from 1, and `task` is something to try next.

    The controls of the keys in `controls` stand under the task. `values` has, for some keys, those
    that a static site records.
    """

    view: str
    idea: str
    formula: str
    question: str
    choices: tuple[str, ...]
    answer: int | None
    explanation: str
    task: str
    before: Setup
    after: Setup
    controls: tuple[str, ...]
    values: Mapping[str, tuple[str, ...]]
    link: Link | None

    @property
    def asks(self) -> bool:
        """Whether anything waits for a guess. If not, the whole part is shown at once."""
        return bool(self.question or self.choices) or self.before != self.after

    def is_answered(self, guess: int | None) -> bool:
        return guess is not None or not self.asks

    def setup(self, guess: int | None) -> Setup:
        return self.after if self.is_answered(guess) else self.before


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    chapter: str
    parts: tuple[Part, ...]
