"""A pinned run, which stays as faint curves. A link holds its settings, and runs it again."""

from collections.abc import Callable

from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.compare.run import start_race
from kaczlab.dashboard.pool import Report
from kaczlab.dashboard.session import Session
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.keys import decode, encode, spell
from kaczlab.studies.settings import PARAMETER, Settings


class Pin:
    def __init__(self, session: Session, changed: Callable[[], None]) -> None:
        self.race: Comparison | None = None
        self._session = session
        self._changed = changed
        self._query = ""
        self._runner = session.runner(self._heard)

    @property
    def description(self) -> str:
        """The pinned settings that differ from the present ones."""
        pinned, present = decode(self._query), self._session.settings.to_query()
        defaults = {name: spell(getattr(Settings, name, "default")) for name in present}
        if pinned.get("matrix") != present["matrix"]:
            defaults = {k: v for k, v in defaults.items() if not k.startswith(PARAMETER)}
        changes = [(k, v) for k, v in (defaults | pinned).items() if present.get(k) != v]
        return ", ".join(f"{name} {value}" for name, value in changes) or "this run"

    def toggle(self, finished: Comparison | None) -> None:
        """A run that is pinned before it has finished goes on in the background."""
        query = "" if self._query else encode(self._session.settings.to_query())
        if query and finished:
            self._query, self.race = query, finished
        self._session.update(CompareKeys, pinned=query)

    def follow(self, query: str) -> None:
        if query == self._query:
            return
        self._query, self.race = query, None
        self._runner.cancel()
        if query:
            settings, notices = Settings.from_query(decode(query))
            for notice in notices:
                self._session.notify(f"Pinned run: {notice}")
            start_race(self._runner, settings, self._session.files)

    def _heard(self, report: Report) -> None:
        if report.error:
            self._session.notify(f"Pinned run: {report.error}")
        elif report.done:
            self.race = report.value
            self._changed()
