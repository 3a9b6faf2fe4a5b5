"""A pinned run, which stays as faint curves. A link holds its settings, and runs it again."""

from collections.abc import Callable

from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.compare.run import start_race
from kaczlab.dashboard.pool import Report
from kaczlab.dashboard.session import Session
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.keys import decode, encode
from kaczlab.studies.settings import Settings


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
        defaults = {name: "default" for name in present if not name.startswith("matrix")}
        changes = [(k, v) for k, v in (defaults | pinned).items() if present.get(k) != v]
        return ", ".join(f"{name} {value}" for name, value in changes) or "this run"

    def toggle(self, race: Comparison | None) -> None:
        self._runner.cancel()
        self.race = None if self._query else race
        self._query = encode(self._session.settings.to_query()) if self.race else ""
        self._session.update(CompareKeys, pinned=self._query)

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
