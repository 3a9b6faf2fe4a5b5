"""Runs the comparison that the settings describe, and hands each snapshot to what draws it."""

from collections.abc import Sequence

import param

from kaczlab.dashboard.compare import sidebar
from kaczlab.dashboard.compare.board import Board
from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.compare.pin import Pin
from kaczlab.dashboard.compare.run import Replay, start_portrait, start_race
from kaczlab.dashboard.compare.scene import Scene
from kaczlab.dashboard.compare.status import StatusBar
from kaczlab.dashboard.controls import button
from kaczlab.dashboard.export.takeaway import take_away
from kaczlab.dashboard.markup import box, card
from kaczlab.dashboard.pool import Report
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.views import View
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.settings import Settings

PIN = "Keep this run as faint curves, to compare the next one with."
EXPORT = "The histories, x, the figure, a report, and this run as Python."


class CompareView(View):
    """`race` is the comparison on screen, or None before its first snapshot."""

    finished = param.Parameter(None, doc="The race of the session's settings, once it has ended.")

    uses_matrix = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.race: Comparison | None = None
        self._started: tuple[Settings, object] | None = None
        self._replay: Replay | None = None
        self._board = Board(session)
        self._runner = session.runner(self._heard)
        self._portraits = session.runner(self._draw)
        self._pin = Pin(session, self._draw)
        self._runs = 0
        self._run = button("Run", self._start, icon="play_arrow", variant="contained")
        self._stop = button("Stop", self._halt, icon="stop")
        self._pin_button = button(
            "Pin", lambda: self._pin.toggle(self.finished), icon="push_pin", description=PIN
        )
        self._exports = box(visible=False)
        export = button("Export", self._toggle_exports, icon="download", description=EXPORT)
        self._status = StatusBar(session, self._run, self._stop, self._pin_button, export)
        self.main = box(self._status.layout, self._exports, self._board.layout, css="gap: 6px;")
        self.controls = [
            sidebar.methods(session),
            sidebar.eta(session),
            sidebar.omega(session),
            sidebar.more(session),
        ]
        session.watch(CompareKeys, self._follow_keys)
        session.watch(Settings, self._follow_settings)
        session.poller.when_painted(self._draw)

    def show(self) -> None:
        if self._started != (self.session.settings, self.session.files):
            self._start()
        else:
            self._draw()

    def focus(self, parts: Sequence[str]) -> None:
        if list(parts) != list(self._board.focus):
            self._board.focus = parts
            self._draw()

    def hide(self) -> None:
        if self._runner.running or self._portraits.running:
            self._runner.cancel()
            self._portraits.cancel()
            self._started = None

    def _start(self) -> None:
        settings, files = self.session.settings, self.session.files
        before, self._started = self._started, (settings, files)
        start_race(self._runner, settings, files)
        if not before or (before[0].matrix_key, before[1]) != (settings.matrix_key, files):
            start_portrait(self._portraits, settings, files)
        self.race = self._replay = None
        self._runs += 1
        if self._runner.done:  # it was in the cache
            self._runner.poll()
        else:
            self._draw()

    def _follow_settings(self, _: Settings) -> None:
        if self.shown:
            self.show()

    def _toggle_exports(self) -> None:
        if not self._exports.objects:
            self._exports.objects = [card(*take_away(self.session, self))]
        self._exports.visible = not self._exports.visible

    def _halt(self) -> None:
        self._replay = None
        self._runner.stop()

    def _heard(self, report: Report) -> None:
        if report.error and report.value is None and self.session.fall_back(report.error):
            return
        unseen = self.race is None and report.done and report.value and not report.stopped
        if unseen:
            self._replay = Replay(report.value)
        self.race = self._replay.frame() if self._replay else report.value
        if self.race is not report.value:
            self._runner.draw_again()
        self._draw()

    def _follow_keys(self, keys: CompareKeys) -> None:
        self._pin.follow(keys.pinned)
        self._pin_button.label = "Unpin" if keys.pinned else "Pin"
        self._draw()

    def _draw(self, _: object = None) -> None:
        if not self.shown:
            return
        keys, ended = self.session.get(CompareKeys), not self._runner.running
        portrait, tolerance = self._portraits.report.value, self.session.settings.rtol
        self._board.draw(
            Scene(self.race, self._pin.race, portrait, keys, tolerance, self._runs, ended)
        )
        self._status.draw(self._runner.report, self.race)
        self._status.draw_pin(self._pin.description if keys.pinned else "")
        self._stop.disabled = ended
        self.finished = self.race if ended else None
