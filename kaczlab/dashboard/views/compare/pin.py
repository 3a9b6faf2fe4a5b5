"""A pinned run, which stays as faint curves. A link holds its settings, and runs it again."""

from functools import partial

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.views.compare.jobs import race_job
from kaczlab.dashboard.views.compare.keys import CompareKeys
from kaczlab.dashboard.work.jobs import shared_key
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.keys import decode, encode
from kaczlab.studies.settings import Settings

_SYMBOLS = {"eta": "η", "omega": "ω", "beta": "β", "max_inner": "ℓmax"}


class Pin:
    def __init__(self, session: Session) -> None:
        self.race: Comparison | None = None
        self._session = session
        self._query = ""
        self._runner = session.runner()

    @property
    def description(self) -> str:
        """The pinned settings that differ from the present ones. Empty if nothing is pinned."""
        if not self._query:
            return ""
        pinned = Settings.from_query(decode(self._query))[0].spelled()
        present = self._session.settings.spelled()
        changed = (key for key, text in pinned.items() if present.get(key, text) != text)
        return ", ".join(f"{_SYMBOLS.get(k, k)} = {pinned[k]}" for k in changed) or "this run"

    def toggle(self, finished: Comparison | None) -> None:
        """A run that is pinned before it has finished goes on in the background."""
        query = "" if self._query else encode(self._session.settings.to_query())
        if query and finished:
            self._query, self.race = query, finished
        self._session.update(CompareKeys, pinned=query)

    def update(self) -> None:
        if (query := self._session.get(CompareKeys).pinned) != self._query:
            self._query, self.race = query, None
            self._runner.reset()
            if query:
                self._start(query)
        if (report := self._runner.report).done:
            self.race = self.race if report.error else report.value or self.race
            self._runner.reset()
            if report.error:
                self._session.notify(f"Pinned run: {report.error}")

    def _start(self, query: str) -> None:
        settings, notices = Settings.from_query(decode(query))
        for notice in notices:
            self._session.notify(f"Pinned run: {notice}")
        job = partial(race_job, settings, self._session.files)
        self._runner.start(job, shared_key(settings, settings, "race"))
