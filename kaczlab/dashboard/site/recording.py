"""Moves the controls of a section in a tab with no browser, and keeps the frame of each state."""

import re
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from kaczlab.dashboard.frames import PIECE
from kaczlab.dashboard.site.controls import Controls
from kaczlab.dashboard.site.sections import Section
from kaczlab.dashboard.state.keys import PageKeys
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.tab import Tab
from kaczlab.dashboard.views.catalogue import KINDS, VIEWS
from kaczlab.errors import InputError
from kaczlab.studies.keys import Keyed, Query, decode, encode, spell
from kaczlab.studies.settings import Settings

LONGEST_WALK = 40  # places of a cursor that are recorded one after the other
STEPPING, BUTTONS = (
    "the buttons that step",
    "the buttons that set several keys",
)  # names of controls
# Geometry's list of systems also sets these, as static/geometry/toolbar.js does.
ALSO_SET = {"preset": {"lines": "auto", "start": "auto"}}
# An array or a picture is a piece of its own, since many frames share it.
_PIECE = re.compile(rf'(?={PIECE.pattern})|(?<=[",])([\w+/]{{200,}}=*)(?=")')


@dataclass(frozen=True, eq=False)
class State:
    """`keys` are all that its views read. `moves` has the keys that each stepping button sets."""

    values: tuple[Keyed, ...]
    keys: Query
    controls: Controls
    moves: dict[str, Query]


class Recording:
    """`data` is what static/recorded/connection.js reads. `tell` gets the count of states."""

    def __init__(self, section: Section, lessons: Path | None, tell: Callable[[int], None]) -> None:
        self._section, self._tell = section, tell
        self._states: dict[frozenset[tuple[str, str]], State] = {}
        self._pieces: dict[str, int] = {}
        self._written: list[dict[str, Any]] = []
        self._session = Session(section.link, recorded=True, lessons=lessons)
        self._tab = Tab(self._session)
        try:
            self._settle()
            if (first := self._visit(section.then)) is None:
                raise InputError(f"{section.title}: {' '.join(self._session.notices)}")
            if section.most:
                self._move_controls(first)
        finally:
            self._session.close()

    @property
    def data(self) -> dict[str, Any]:
        """A state has a frame for each look: light, light presenting, dark, dark presenting."""
        verdicts = self._section.verdicts
        return {"states": self._written, "pieces": list(self._pieces), "verdicts": verdicts}

    def _move_controls(self, first: State) -> None:
        section, moved = self._section, set[str]()
        foremost = [*section.task_keys, *section.values]
        groups = [([first], section.most // share) for share in (1, 3, 3)]
        while name := next((one for one in self._names(foremost) if one not in moved), None):
            moved.add(name)
            having = next(state for state in self._states.values() if name in _names_in(state))
            changes = self._changes(having, name)
            others = sum(not change.items() <= having.keys.items() for change in changes)
            for group, most in groups:
                starts = [state for state in group if name in _names_in(state)]
                if starts and (name in foremost or len(group) + len(starts) * others <= most):
                    group[:] = dict.fromkeys([*group, *self._reached(starts, name)])
                    break
            else:
                self._reached([having], name)
            if name in foremost:
                groups[1][0][:] = groups[0][0]
            if name == STEPPING:  # the slider of a cursor has no place that its buttons lack
                moved |= {key for change in having.moves.values() for key in change}

    def _reached(self, starts: list[State], name: str) -> list[State]:
        changes = [(change, start) for start in starts for change in self._changes(start, name)]
        return [state for change, start in changes if (state := self._visit(change, start))]

    def _names(self, foremost: list[str]) -> list[str]:
        """The controls of all states so far. One may appear only when another has been moved."""
        found = dict.fromkeys(name for state in self._states.values() for name in _names_in(state))
        return [*(name for name in foremost if name in found), *found]

    def _changes(self, state: State, name: str) -> list[Query]:
        if name == BUTTONS:
            return state.controls.buttons
        if name == STEPPING:
            return [*self._walk(state), state.moves.get("End", {})]
        values = self._section.values.get(name, state.controls.few[name])
        values = state.controls.values[name] if values is None else values
        return [{name: value, **ALSO_SET.get(name, {})} for value in dict.fromkeys(values)]

    def _walk(self, state: State) -> Iterator[Query]:
        """The keys of the first places of a cursor, from its start on."""
        self._session.put(*state.values)
        self._settle()
        for shortcut in ("Home", *["ArrowRight"] * (LONGEST_WALK - 1)):
            if shortcut in state.controls.moves:
                self._tab.act(*state.controls.moves[shortcut])
            yield dict(self._keys().items() - state.keys.items())

    def _visit(self, change: Query, start: State | None = None) -> State | None:
        """The state that a change leads to, or None if the page refuses it with a notice."""
        if start:
            if known := self._states.get(frozenset({**start.keys, **change}.items())):
                return known
            self._session.put(*start.values)
            self._session.dismiss()
        if change and not self._session.notices:
            self._tab.act("page.set", encode(change))
        html = self._settle()
        if self._session.notices:
            return None
        name = frozenset(self._keys().items())
        if name not in self._states:
            self._states[name] = self._keep(html)
            self._tell(len(self._states))
        return self._states[name]

    def _keep(self, html: str) -> State:
        session, controls = self._session, Controls(html)
        values = tuple(session.get(kind) for kind in KINDS)
        keys, query = self._keys(), decode(session.search)
        for key, listed in self._tab.view(self._view).script_controls().items():
            controls.add(key, [spell(value) for value in listed], len(listed))
        moves: dict[str, Query] = {}
        for shortcut, move in controls.moves.items():
            self._tab.act(*move)
            moves[shortcut] = dict(self._keys().items() - keys.items())
            session.put(*values)
        frames: list[list[int]] = []
        for theme, present in product(("default", "dark"), (False, True)):
            session.update(PageKeys, theme=theme, present=present)
            pieces = filter(None, _PIECE.split(self._settle() if frames else html))
            frames.append([self._pieces.setdefault(one, len(self._pieces)) for one in pieces])
        self._written.append({"keys": keys, "query": query, "moves": moves, "frames": frames})
        return State(values, keys, controls, moves)

    def _settle(self) -> str:
        """The page, once every job has ended."""
        html, pause = self._tab.draw(), 0.002
        while self._session.busy:
            time.sleep(pause := min(2 * pause, 0.25))
            if self._session.poll():
                html = self._tab.draw()
        return str(html)

    @property
    def _view(self) -> str:
        """The one that is shown, beside a lesson or alone."""
        name = self._session.get(PageKeys).view
        return (self._tab.view(name).companion or [name])[0]

    def _keys(self) -> Query:
        if self._view == "lessons":
            return {}
        kinds = Settings, VIEWS[self._view].keys
        return {k: text for kind in kinds for k, text in self._session.get(kind).spelled().items()}


def _names_in(state: State) -> list[str]:
    """A state's controls. Those that need a new solve come first, so that each is run once."""
    controls = state.controls
    keys = sorted(controls.values, key=lambda key: not Settings.owns(key))
    return [*[STEPPING] * bool(controls.moves), *keys, *[BUTTONS] * bool(controls.buttons)]
