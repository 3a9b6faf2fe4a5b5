"""Runs the comparison that the settings describe, and draws each snapshot of it."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.controls import button, checkbox
from kaczlab.dashboard.ui.html import Child, Html, h, join
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.compare import exports, status
from kaczlab.dashboard.views.compare.jobs import race_job, sparsity_job
from kaczlab.dashboard.views.compare.keys import CompareKeys
from kaczlab.dashboard.views.compare.own import own_card
from kaczlab.dashboard.views.compare.parts import convergence, details, gram, pictures, sweep, table
from kaczlab.dashboard.views.compare.pin import Pin
from kaczlab.dashboard.views.compare.replay import FRAMES, Replay
from kaczlab.dashboard.views.compare.scene import Scene
from kaczlab.dashboard.views.settings import methods, more_settings, setting
from kaczlab.dashboard.views.status import status_line
from kaczlab.dashboard.work.jobs import shared_key
from kaczlab.problems.writing import SUFFIXES
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.exports.snippet import python_lines
from kaczlab.studies.methods import LEAST_SQUARES, revision
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Summary

PARTS: dict[str, Callable[[Scene], Child]] = {
    "work": convergence.by_work,
    "time": convergence.by_time,
    "sweep": sweep.sweep,
    "gram": gram.gram,
    "pictures": pictures.pictures,
    "table": table.table,
    "visits": details.visits,
    "lengths": details.lengths,
}
USUAL, DETAILS = tuple(PARTS)[:-2], tuple(PARTS)[-2:]
PIN = "Keep this run as faint curves, to compare the next one with."
EXPORT = "The histories, x, the figure, a report, and this run as Python."


class CompareView(View):
    """`race` is the comparison on screen, or None before its first snapshot."""

    label = "Compare"
    keys = CompareKeys
    uses_matrix = True

    def __init__(self, session: Session, downloads: Downloads) -> None:
        super().__init__(session, downloads)
        self.race: Comparison | None = None
        self._racer, self._measurer = session.runner(), session.runner()
        self._run = 0  # the start of the racer that `race` belongs to
        self._summary: Summary | None = None  # stays between two runs, so the plots do not jump
        self._replay: Replay | None = None
        self._ended = False
        self._pin = Pin(session)
        self._exporting, self._suffix = False, SUFFIXES[0]

    @property
    def finished(self) -> Comparison | None:
        return self.race if self._ended else None

    def update(self) -> None:
        session, settings, files = self.session, self.session.settings, self.session.files
        session.run(self._racer, settings, partial(race_job, settings, files), "race")
        key = shared_key(settings, settings.matrix_key, "sparsity")
        job = partial(sparsity_job, settings, files)
        self._measurer.follow((settings.matrix_key, files), job, key)
        self._pin.update()
        report = self._racer.report
        if self._run != self._racer.starts:
            self._run, self.race, self._replay = self._racer.starts, None, None
        if self.race is None and report.done and report.value and not report.stopped:
            self._replay = Replay(report.value)
        self.race = self._replay.frame() if self._replay else report.value
        self._ended = report.done and self.race is report.value
        if self.race is not report.value:
            session.animate()
        elif self.race and self._ended and self.race.unfinished:  # it may go on for other visitors
            self.race = replace(self.race, unfinished=(), waiting=())
        if self.race or report.done:
            self._summary = self.race.summary if self.race else None

    def update_hidden(self) -> None:
        self._racer.cancel()
        self._measurer.cancel()

    def main(self, parts: Sequence[str]) -> Child:
        keys, report, scene = self.session.get(CompareKeys), self._racer.report, self._scene()
        notes = status.notes(self._summary) if self._summary and not parts else ""
        pinned = self._pin.description
        buttons = not parts and self._buttons(scene.ended)
        return (
            status_line(self._summary, status.activity(report, self.race), buttons),
            notes and h("p.notes.small.muted", notes),
            status.advice(report, self.race, keys.measure),
            not parts and self._cards(scene),
            status.legend(self.race),
            pinned and h("div.pinned.small.muted", f"Faint curves: {pinned}"),
            _parts(scene, tuple(parts) or USUAL),
            not parts and _details(scene),
        )

    def controls(self) -> Child:
        settings = self.session.settings
        log_x = checkbox("Logarithmic work and time", "log_x", self.session.get(CompareKeys).log_x)
        return _controls(settings, revision()), log_x, more_settings(settings, self.session.files)

    def on_run(self, _: str) -> None:
        self._racer.reset()

    def on_stop(self, _: str) -> None:
        self._replay = None
        self._racer.stop()

    def on_pin(self, _: str) -> None:
        self._pin.toggle(self.finished)

    def on_add_least_squares(self, _: str) -> None:
        self.session.update(Settings, methods=(*self.session.settings.methods, LEAST_SQUARES))

    def on_export(self, _: str) -> None:
        self._exporting = not self._exporting

    def on_suffix(self, suffix: str) -> None:
        self._suffix = suffix

    def on_save(self, kind: str) -> None:
        if race := self.finished:
            self.downloads.start(*exports.race_file(race, kind, self._scene(), self._python()))

    def on_save_x(self, method: str) -> None:
        if (race := self.finished) and method in race.results:
            self.downloads.start(*exports.solution_file(race, method, self._suffix))

    def _scene(self) -> Scene:
        return Scene(
            race=self.race,
            pinned=self._pin.race,
            sparsity=self._measurer.report.value,
            keys=self.session.get(CompareKeys),
            look=self.look,
            tolerance=self.session.settings.rtol,
            run=self._run,
            ended=self._ended,
        )

    def _buttons(self, ended: bool) -> Child:
        pin = "Unpin" if self.session.get(CompareKeys).pinned else "Pin"
        opened = self._exporting
        return (
            button("Run", "compare.run", icon="play", kind="filled"),
            button("Stop", "compare.stop", icon="stop", disabled=ended),
            button(pin, "compare.pin", icon="pin", title=PIN),
            button("Export", "compare.export", icon="download", title=EXPORT, aria_expanded=opened),
        )

    def _cards(self, scene: Scene) -> Iterator[Html]:
        """Those that stand above the plots."""
        settings, race, suffix = self.session.settings, self.finished, self._suffix
        if self._exporting:
            yield exports.export_card(race, suffix, self._python(), self.downloads.running)
        if settings.uploaded is not None and (problem := self.session.files.problem):
            buttons = exports.solution_buttons(race, suffix)
            yield own_card(scene, problem, settings.transpose, buttons)

    def _python(self) -> str:
        return python_lines(self.session.settings, self.session.files)


@lru_cache(maxsize=2 * FRAMES)
def _parts(scene: Scene, names: tuple[str, ...]) -> Html:
    """A class that opens one link sees the same scenes, which are drawn once."""
    return h("div.parts", (PARTS[name](scene) for name in names))


def _details(scene: Scene) -> Child:
    opened = scene.keys.details
    options = {"icon": "down" if opened else "next", "kind": "text", "aria_expanded": opened}
    toggle = button("Row visits and inner lengths", "details", not opened, **options)  # type: ignore[arg-type]
    return h("div.more", toggle), opened and _parts(scene, DETAILS)


@lru_cache(maxsize=64)
def _controls(settings: Settings, _rules: Hashable) -> Html:
    return join(methods(settings), (setting(settings, name) for name in ("eta", "omega", "seeds")))
