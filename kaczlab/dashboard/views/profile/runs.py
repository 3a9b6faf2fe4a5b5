"""One visitor's profile, as a job for each matrix, which all visitors share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.views.status import sharing
from kaczlab.dashboard.work.jobs import get_system, shared_key
from kaczlab.dashboard.work.kernels import get_kernels
from kaczlab.dashboard.work.pool import WORKERS, Parts, Waiting
from kaczlab.dashboard.work.runner import Runner
from kaczlab.dashboard.work.user_code import start
from kaczlab.problems.collection import at_hand
from kaczlab.solvers.user_rules.definition import revision
from kaczlab.studies.methods import Stopped
from kaczlab.studies.profile.study import Entry, Profile, entry_states
from kaczlab.studies.settings import UPLOAD, Settings
from kaczlab.studies.system import Files


def settings_on(matrix: str, settings: Settings) -> Settings:
    """The page's methods and options on another matrix, with a generated b."""
    return replace(settings, matrix=matrix, parameters=(), transpose=False, rhs="generated")


class Runs:
    """When a matrix or a method is added, what has been found for the others is kept.

    `asked` has all that the profile depends on.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._runners = [session.runner() for _ in range(WORKERS)]
        self._working: dict[Runner, str] = {}
        self._queue: list[str] = []
        self._entries: dict[str, Entry] = {}
        self._earlier: dict[str, Entry] = {}  # with other methods, but else the same
        self.asked: tuple[Any, ...] = (None,)
        self._settings, self._files = Settings(), session.files

    @property
    def running(self) -> bool:
        return bool(self._working)

    @property
    def profile(self) -> Profile:
        settings, entries = self._settings, tuple(self._entries.values())
        current = next(iter(self._working.values()), None)
        return Profile(
            settings.methods, settings.options(), settings.seeds, entries, current, settings.stop
        )

    @property
    def state(self) -> Waiting:
        reports = [runner.report for runner in self._working]
        waits = [report.waiting.text for report in reports if report.waiting]
        why = f": {waits[0]}" if len(waits) == len(reports) else max(map(sharing, reports))
        total = len(self._entries)
        done = total - len(self._queue) - len(self._working)
        return Waiting(f"{done} of {total}{why}", done / total)

    def follow(self, matrices: Sequence[str]) -> None:
        """Work on these matrices with the page's settings, unless that was asked for already."""
        if (asked := self._wanted(matrices)) != self.asked:
            self.stop()
            complete = {name: entry for name, entry in self._entries.items() if entry.complete}
            self._earlier = self._earlier | complete if asked[0] == self.asked[0] else {}
            self.asked, self._entries = asked, {name: _blank(name) for name in matrices}
            self._settings, self._files = self._session.settings, self._session.files
            self.resume()
        self._advance()

    def go_on(self, matrices: Sequence[str]) -> None:
        """Go on with the work only if it is still wanted."""
        if self.running and self._wanted(matrices) != self.asked:
            self.stop()
            self.asked = self.asked[:1]
        self._advance()

    def resume(self) -> None:
        """Take up what is not complete. Downloads come last, since they may stall."""
        left = [name for name, entry in self._entries.items() if not entry.complete]
        self._entries |= {name: _blank(name) for name in left}
        self._queue = sorted(left, key=lambda name: not (name.startswith(UPLOAD) or at_hand(name)))
        if not self._settings.methods:
            self._queue = []

    def stop(self) -> None:
        for runner, name in self._working.items():
            if (entry := self._entries[name]).race and entry.race.unfinished:
                self._entries[name] = _blank(name)
            runner.reset()
        self._working, self._queue = {}, []

    def _wanted(self, matrices: Sequence[str]) -> tuple[Any, ...]:
        """First what each single solve depends on, and then which solves there are."""
        settings = settings_on(Settings.matrix, self._session.settings)
        common = replace(settings, methods=(), loop=None), self._session.files, revision()
        return common, settings.methods, tuple(matrices)

    def _advance(self) -> None:
        for runner in self._runners:
            self._collect(runner)
            while self._queue and not runner.running:
                name = self._working[runner] = self._queue.pop(0)
                settings = settings_on(name, self._settings)
                job = partial(
                    _job, _blank(name).name, settings, self._files, self._earlier.get(name)
                )
                runner.start(job, shared_key(settings, settings, "profile"))
                self._collect(runner)

    def _collect(self, runner: Runner) -> None:
        if (name := self._working.get(runner)) is None:
            return
        report = runner.report
        if report.error:
            self._entries[name] = replace(_blank(name), error=report.error)
        elif report.value:
            self._entries[name] = report.value
        if report.done:
            del self._working[runner]


def _blank(matrix: str) -> Entry:
    return Entry(f"{matrix.removeprefix(UPLOAD)} (yours)" if matrix.startswith(UPLOAD) else matrix)


def _job(
    name: str, settings: Settings, files: Files, earlier: Entry | None, stopped: Stopped
) -> Iterator[Any]:
    system = yield from get_system(settings, files, reference=settings.stop == "error")
    yield from get_kernels(settings.methods, is_complex=system.is_complex)
    yield from entry_states(
        name,
        system,
        settings.methods,
        settings.options(),
        stopped,
        lambda solves: [Parts(solves)],
        seeds=settings.seeds,
        stop=settings.stop,
        start=start,
        earlier=earlier and earlier.race,
    )
