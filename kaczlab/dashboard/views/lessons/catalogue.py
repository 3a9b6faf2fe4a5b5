"""The lessons, read from `texts`. A new lesson is a new file there, and a check of its claims.

Texts are plain, with TeX between dollar signs. `before` and `after` are URL keys. A file's name
begins with the lesson's number, which links hold and which therefore never changes.
"""

import tomllib
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

from kaczlab.dashboard.views.compare.keys import CompareKeys
from kaczlab.studies.geometry.keys import GeometryKeys
from kaczlab.studies.inside.keys import InsideKeys
from kaczlab.studies.keys import Keyed, Query, encode, spell
from kaczlab.studies.settings import Settings

# What a lesson sets
KINDS: tuple[type[Keyed], ...] = (GeometryKeys, CompareKeys, InsideKeys, Settings)


@dataclass(frozen=True)
class Setup:
    """The keys of the view beside the text, and which of its parts are shown."""

    query: Query
    plots: list[str]


@dataclass(frozen=True)
class Part:
    """One prediction. `answer` counts the choices from 1, and `task` is something to try next.

    The controls of the keys in `controls` stand under the task, and so does a button for `link`,
    which has a "label" and the keys to set.
    """

    view: str
    idea: str
    formula: str
    question: str
    choices: list[str]
    answer: int
    explanation: str
    task: str
    before: Setup
    after: Setup
    controls: list[str] = field(default_factory=list)
    link: Query = field(default_factory=dict)


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    parts: list[Part]


def _part(before: dict[str, Any], after: dict[str, Any], pin: bool = False, **text: Any) -> Part:
    """`after` holds only what changes. With `pin`, the run before stays as faint curves."""
    first = _setup(before)
    pinned = {"pinned": encode(Settings.from_query(first.query)[0].to_query())} if pin else {}
    return Part(before=first, after=_setup(before | after | pinned), **text)


def _setup(table: dict[str, Any]) -> Setup:
    query = {name: spell(value) for name, value in table.items() if name != "plots"}
    return Setup(query, table["plots"])


def _lesson(text: str) -> Lesson:
    data = tomllib.loads(text)
    return Lesson(data["title"], data["summary"], [_part(**part) for part in data["part"]])


_FILES = {
    int(file.name.partition("-")[0]): file
    for file in files("kaczlab.dashboard.views.lessons").joinpath("texts").iterdir()
    if file.name.endswith(".toml")
}
LESSONS = {number: _lesson(_FILES[number].read_text(encoding="utf-8")) for number in sorted(_FILES)}
CHAPTERS = {
    "One row step": (1, 2, 3),
    "The whole solver": (4, 5, 6, 7, 8),
    "Inside the solver, any time after lesson 4": (9, 10),
}
