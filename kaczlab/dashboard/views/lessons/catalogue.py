"""The lessons, read from `texts`. A new lesson is a new file there, and a check of its claims.

Texts are plain, with TeX between dollar signs. `before` and `after` are URL keys.
"""

import tomllib
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from kaczlab.dashboard.views.compare.keys import CompareKeys
from kaczlab.studies.geometry.keys import GeometryKeys
from kaczlab.studies.keys import Keyed, Query, encode, spell
from kaczlab.studies.settings import Settings

KINDS: tuple[type[Keyed], ...] = (GeometryKeys, CompareKeys, Settings)  # what a lesson sets


@dataclass(frozen=True)
class Setup:
    """The keys of the view beside the text, and which of its parts are shown."""

    query: Query
    plots: list[str]


@dataclass(frozen=True)
class Part:
    """One prediction. `answer` counts the choices from 1, and `task` is something to try next."""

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


_FILES = sorted(files("kaczlab.dashboard.views.lessons").joinpath("texts").iterdir(), key=str)
LESSONS = {
    number: _lesson(file.read_text(encoding="utf-8"))
    for number, file in enumerate((file for file in _FILES if file.name.endswith(".toml")), 1)
}
