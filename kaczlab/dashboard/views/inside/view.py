"""Shows one topic of the recorded solve, at the reader's place in it."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.blocks import notice, progress
from kaczlab.dashboard.ui.controls import button
from kaczlab.dashboard.ui.html import Child, Html, h, join
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.inside import controls, tiles
from kaczlab.dashboard.views.inside.cursor import LineCursor, Player
from kaczlab.dashboard.views.inside.state import InsideState
from kaczlab.dashboard.views.inside.studies import Studies
from kaczlab.dashboard.views.inside.topics import bounds, eigenvalues, error, row_space, step
from kaczlab.dashboard.views.inside.topics.inner_lines import longest_inner
from kaczlab.dashboard.views.inside.topics.line import in_gmres
from kaczlab.dashboard.views.inside.topics.outer_lines import moved_at
from kaczlab.dashboard.views.settings import more_settings, setting
from kaczlab.dashboard.views.status import sharing, status_line
from kaczlab.dashboard.work.jobs import LOCAL
from kaczlab.dashboard.work.pool import Waiting
from kaczlab.studies.inside.keys import LARGEST_SHIFT, InsideKeys
from kaczlab.studies.inside.recording import MOST_STEPS
from kaczlab.studies.methods import Stopped

TOPICS: dict[str, Callable[[InsideState], Child]] = {
    "step": step.draw,
    "row-space": row_space.draw,
    "eigenvalues": eigenvalues.draw,
    "error": error.draw,
    "bounds": bounds.draw,
}
WITH_BETA = ("sampled", "averaged", "momentum")
WITH_CURSOR = ("step", "error")
LIGHT = 200_000  # nonzeros and entries of vectors, up to which a topic is drawn in milliseconds
KEYS = (
    "Space plays and pauses. ← and →, or Page Up and Page Down, move by one line. With Shift, the "
    "arrows move by one outer step. Home and End go to the first and the last."
)


class InsideView(View):
    label = "Inside"
    keys = InsideKeys
    uses_matrix = True

    def __init__(self, session: Session, downloads: Downloads) -> None:
        super().__init__(session, downloads)
        self._studies, self._player = Studies(session), Player()
        self._drawer = session.runner()
        self._drawn: tuple[InsideState, Html] | None = None

    def update(self) -> None:
        self._studies.update()
        if self._player.playing and (state := self._state()) and state.keys.topic in WITH_CURSOR:
            self.session.put(self._player.advance(LineCursor.of(state.study), self._keys))
            self.session.animate()
        else:
            self._player.pause()

    def update_hidden(self) -> None:
        self._studies.runner.cancel()
        self._drawer.cancel()
        self._player.pause()

    def main(self, parts: Sequence[str]) -> Child:
        state, report = self._state(tuple(parts)), self._studies.runner.report
        study, board = self._studies.latest, self._board(state) if state else None
        return (
            not parts and status_line(study.summary if study else None, None),
            not parts and controls.toolbar(self._keys),
            report.error and notice(report.error),
            h("div.board", board, self._activity(), aria_busy=not report.done),
            self._transport(state) if state and state.keys.topic in WITH_CURSOR else None,
        )

    def controls(self) -> Child:
        settings, study = self.session.settings, self._studies.latest
        key = tiles.key(study.scan, study.system.is_complex) if study else ""
        return (
            controls.full_names(self._keys),
            (setting(settings, name) for name in ("eta", "omega")),
            any(name.startswith(WITH_BETA) for name in self._keys.methods)
            and setting(settings, "beta"),
            more_settings(settings, self.session.files),
            h("h3", "By keyboard"),
            h("p.small.muted", KEYS),
            key and (h("h3", "The pictures"), h("p.small.muted", key)),
        )

    def on_move(self, move: str) -> None:
        self._player.pause()
        if state := self._state():
            self.session.put(LineCursor.of(state.study).moved(self._keys, move))

    def on_play(self, _: str) -> None:
        if (state := self._state()) is None:
            return
        if self._player.playing:
            self.session.put(state.keys)
            self._player.pause()
            return
        if LineCursor.of(state.study).is_last(state.keys):
            self.on_move("first")
        self._player.play()

    def on_scrub(self, point: str) -> None:
        self._player.pause()
        if state := self._state():
            k = int(np.clip(round(_across(point)), 1, MOST_STEPS))
            self.session.put(LineCursor.of(state.study).placed(self._keys.changed(k=k)))

    def on_shift(self, point: str) -> None:
        state = self._state()
        if state and (places := in_gmres(state)) and (moved := moved_at(places[0])):
            shift = np.clip(_across(point) / moved.unit, -LARGEST_SHIFT, LARGEST_SHIFT)
            self.session.update(InsideKeys, shift=round(float(shift), 1) + 0)

    def on_null(self, point: str) -> None:
        self.session.update(InsideKeys, null=round(20 * float(np.clip(_across(point), -1, 1))) / 20)

    def on_stop(self, _: str) -> None:
        self._studies.runner.stop()

    def on_run(self, _: str) -> None:
        self._studies.runner.reset()

    @property
    def _keys(self) -> InsideKeys:
        return self.session.get(InsideKeys)

    def _state(self, parts: tuple[str, ...] = ()) -> InsideState | None:
        study, keys = self._studies.latest, self._keys
        if study is None or study.topic != keys.topic:
            return None
        cursor = LineCursor.of(study)
        keys = cursor.placed(keys)
        state = partial(
            InsideState, study, settings=self.session.settings, look=self.look, parts=parts
        )
        picks = self._player.picks(cursor, keys, longest_inner(state(keys)))
        return state(keys.changed(picks=picks))

    def _board(self, state: InsideState) -> Child:
        """A large system is drawn on another thread, while the last drawing stays."""
        if self._drawn and self._drawn[0] == state:
            return self._drawn[1]
        A = state.study.system.A
        if A.nnz + sum(A.shape) <= LIGHT:
            self._drawn = _draw(state)
            return self._drawn[1]
        self._drawn = self._drawer.report.value or self._drawn
        if not self._drawer.running and not (self._drawn and self._drawn[0] == state):
            self._drawer.follow(state, partial(_draw_job, state))
            if self._drawer.report.value:  # it has ended already, so no report will bring a frame
                self.session.animate()
        error = self._drawer.report.error
        return notice(error) if error else self._drawn and self._drawn[1]

    def _transport(self, state: InsideState) -> Html:
        stride = max(run.stride for run in state.study.recordings)
        return controls.transport(
            LineCursor.of(state.study), state.keys, self._player.playing, stride
        )

    def _activity(self) -> Child:
        report = self._studies.runner.report
        if report.stopped:
            return h(
                "div.working.stopped", "Stopped", button("Run again", "inside.run", icon="play")
            )
        if report.done:
            return None
        text = report.value if isinstance(report.value, str) else "Starting"
        busy = progress(report.waiting or Waiting(text + sharing(report)))
        return h("div.working", busy, button("Stop", "inside.stop", icon="stop"))


def _draw(state: InsideState) -> tuple[InsideState, Html]:
    return state, join(TOPICS[state.keys.topic](state))


def _draw_job(state: InsideState, _: Stopped) -> Iterator[Any]:
    yield (yield from LOCAL.run("Drawing", lambda _: _draw(state)))


def _across(point: str) -> float:
    return float(point.split()[0])
