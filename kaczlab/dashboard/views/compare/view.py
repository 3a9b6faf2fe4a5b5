"""Runs the comparison that the settings describe, and draws each snapshot of it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.keys import PageKeys
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.controls import button, checkbox
from kaczlab.dashboard.ui.html import Child, Html, h, join
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.compare import advice, status
from kaczlab.dashboard.views.compare.cursor import cursor_bar
from kaczlab.dashboard.views.compare.files import export_card
from kaczlab.dashboard.views.compare.jobs import race_job, sparsity_job
from kaczlab.dashboard.views.compare.keys import CompareKeys
from kaczlab.dashboard.views.compare.own import own_card
from kaczlab.dashboard.views.compare.parts import convergence, details, gram, pictures, sweep
from kaczlab.dashboard.views.compare.pin import Pin
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.dashboard.views.compare.sweeps import Sweeps
from kaczlab.dashboard.views.settings import methods, more_settings, setting
from kaczlab.dashboard.views.status import status_line, system_facts, titled_line
from kaczlab.dashboard.work.jobs import shared_key
from kaczlab.solvers.user_rules.definition import revision
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import stop_test
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Summary

PARTS: dict[str, Callable[[CompareState], Child]] = {
    "cursor": lambda state: cursor_bar(state.cursor, with_choice=False),
    "work": convergence.by_work,
    "time": convergence.by_time,
    "slowness": advice.slowness,
    "pictures": pictures.pictures,
    "sweep": sweep.sweep,
    "gram": gram.gram,
    "table": details.table,
    "visits": details.visits,
    "lengths": details.lengths,
}
USUAL = "work", "time", "slowness", "pictures", "sweep", "gram", "table"
DETAILS = "visits", "lengths"
PIN = "Keep this run as faint curves, to compare the next one with."
EXPORT = "The histories, x, A and b, a report, and this run as Python."


class CompareView(View):
    """`race` is the whole comparison so far, or None before its first snapshot."""

    label = "Compare"
    keys = CompareKeys
    uses_matrix = True

    def __init__(self, session: Session, downloads: Downloads) -> None:
        super().__init__(session, downloads)
        self.race: Comparison | None = None
        self._racer, self._measurer = session.runner(), session.runner()
        self._summary: Summary | None = None  # stays between two runs, so the plots do not jump
        self._link = 0  # the last of the session's links that this view has shown
        self._pin, self._sweeps = Pin(session), Sweeps(session)
        self._exporting = False

    @property
    def finished(self) -> Comparison | None:
        return self.race if self._racer.report.done else None

    def update(self) -> None:
        session, settings, files = self.session, self.session.settings, self.session.files
        starts = self._racer.starts
        session.run(self._racer, settings, partial(race_job, settings, files), "race")
        if self._racer.starts != starts and self._link == session.links:
            self._release_cursor()
        self._link = session.links
        key = shared_key(settings, settings.matrix_key, "sparsity")
        job = partial(sparsity_job, settings, files)
        self._measurer.follow((settings.matrix_key, files), job, key)
        self._pin.update()
        report = self._racer.report
        self.race = report.value
        if self.race and report.done and self.race.unfinished:  # it may go on for other visitors
            self.race = replace(self.race, unfinished=(), waiting=())
        if self.race or report.done:
            self._summary = self.race.summary if self.race else None
        self._sweeps.update(self.race, complete=bool(self.finished) and not report.stopped)

    def update_hidden(self) -> None:
        self._racer.cancel()
        self._measurer.cancel()
        self._sweeps.cancel()

    def main(self, parts: Sequence[str]) -> Child:
        state, report, pinned = self._state(), self._racer.report, self._pin.description
        activity = status.activity(report, self.race, self.session.recorded)
        alerts = advice.alerts(state, report.error, remedies=not parts)
        faint = pinned and h("div.pinned.small.muted", f"Faint curves: {pinned}")
        if parts:
            line = status_line(self._summary, activity)
            return line, alerts, status.legend(state.shown), faint, _parts(state, tuple(parts))
        test = [f"until {stop_test(self.race)}"] if self.race else []
        notes = " ".join(self._summary.notes) if self._summary else ""
        return (
            titled_line(status.headline(state.settings), activity, self._buttons(state.ended)),
            h("div.about", system_facts(self._summary, *test), notes and h("p.notes.muted", notes)),
            alerts,
            self._cards(state),
            h("div.cursor", cursor_bar(state.cursor), status.legend(state.shown)),
            faint,
            _parts(state, USUAL),
            _details(state),
        )

    def controls(self) -> Child:
        settings = self.session.settings
        log_x = checkbox("Logarithmic work and time", "log_x", self.session.get(CompareKeys).log_x)
        return _controls(settings, revision()), log_x, more_settings(settings, self.session.files)

    def on_run(self, _: str) -> None:
        self._racer.reset()

    def on_stop(self, _: str) -> None:
        self._racer.stop()

    def on_pin(self, _: str) -> None:
        self._pin.toggle(self.finished)

    def on_export(self, _: str) -> None:
        self._exporting = not self._exporting

    def _release_cursor(self) -> None:
        """A new run is shown to its end, unless a link or a lesson says where the cursor is."""
        if self.session.get(PageKeys).view == "compare":
            self.session.put(replace(self.session.get(CompareKeys), cursor=None, outer=None))

    def _state(self) -> CompareState:
        return CompareState(
            settings=self.session.settings,
            keys=self.session.get(CompareKeys),
            look=self.look,
            race=self.race,
            ended=self._racer.report.done,
            tuned=self._sweeps.tuned,
            pinned=self._pin.race,
            sparsity=self._measurer.report.value,
        )

    def _buttons(self, ended: bool) -> Child:
        pin = "Unpin" if self.session.get(CompareKeys).pinned else "Pin"
        opened = self._exporting
        return (
            button("Run", "compare.run", icon="again"),
            button("Stop", "compare.stop", icon="stop", disabled=ended),
            button(pin, "compare.pin", icon="pin", title=PIN),
            button("Export", "compare.export", icon="download", title=EXPORT, aria_expanded=opened),
        )

    def _cards(self, state: CompareState) -> Iterator[Html]:
        """Those that stand above the plots."""
        settings, files = self.session.settings, self.session.files
        if self._exporting:
            yield export_card(state, files, self.downloads.running)
        if settings.uploaded is not None and (problem := files.problem):
            yield own_card(state, problem)


def _parts(state: CompareState, names: tuple[str, ...]) -> Html:
    """A class that opens one link sees the same states, which are drawn once."""
    drawn = _drawings(replace(state, keys=replace(state.keys, cursor=None)), names)
    if (place := state.keys.cursor) not in drawn:
        drawn[place] = h("div.parts", (PARTS[name](state) for name in names))
    return drawn[place]


@lru_cache(maxsize=12)
def _drawings(_state: CompareState, _names: tuple[str, ...]) -> dict[int | None, Html]:
    """For each place of the cursor. So playing one race does not push the others out."""
    return {}


def _details(state: CompareState) -> Child:
    opened = state.keys.details
    options = {"icon": "down" if opened else "next", "kind": "text", "aria_expanded": opened}
    toggle = button("Row visits and inner lengths", "details", not opened, **options)  # type: ignore[arg-type]
    return h("div.more", toggle), opened and _parts(state, DETAILS)


@lru_cache(maxsize=64)
def _controls(settings: Settings, _rules: Hashable) -> Html:
    return join(methods(settings), (setting(settings, name) for name in ("eta", "omega", "seeds")))
