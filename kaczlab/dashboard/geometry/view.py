"""Records the walks that the keys describe, and hands them to the browser to play."""

import json
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from kaczlab.dashboard.controls import field, slider
from kaczlab.dashboard.geometry import payload
from kaczlab.dashboard.geometry.components import EquationEditor, GeometryStage
from kaczlab.dashboard.jobs import LOCAL
from kaczlab.dashboard.markup import box, html, notice, progress
from kaczlab.dashboard.pool import Report
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.views import View
from kaczlab.errors import InputError
from kaczlab.studies.geometry.keys import MOST_LINES, GeometryKeys
from kaczlab.studies.geometry.walks import record, warm_up
from kaczlab.studies.methods import Stopped
from kaczlab.studies.settings import Settings

STEPS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 36, 50, 75, 100)
INNER = (1, 2, 3, 4, 5, 6, 8, 12, 16, 24)
HELP = """<h3>By hand</h3><p class="small muted">Drag the start point. Drag a line to slide it,
or its number to turn it. Drag along the curve to move through the steps. The rings are
level sets of ‖b − Ax‖.</p>
<h3>By keyboard</h3><p class="small muted">Space plays and pauses. ← and → take one step.
Home and End go to the first and the last.</p>"""


class GeometryView(View):
    """A change comes with its cause: "drag" is only drawn, "drop" ends a drag, "set" is any other.

    A walk takes milliseconds, and a drag needs it at once, so it does not queue for a worker.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._stage = GeometryStage(self._heard, menu=json.dumps(payload.menu()))
        self._equations = EquationEditor(self._heard, most=MOST_LINES)
        self._waiting = html(visible=False)
        self._preparer = session.runner(self._prepared)
        self._ready = False
        self._cause = "set"
        self._drawn: object = None
        self._serial = count()  # makes every answer a change, which the browser waits for
        self.main = box(self._waiting, self._stage)
        hint = "With the GMRES step on: the most row steps between two of them."
        inner = slider(session, GeometryKeys, "inner", "Inner steps ℓmax", hint, INNER)
        self.controls = [
            self._equations,
            slider(session, GeometryKeys, "steps", "Steps", "How long a walk may be.", STEPS),
            inner,
            field(session, Settings, "seed", "Seed", "Fixes the random rows of RK and GRK."),
            html(HELP),
        ]
        self._stage.param.watch(self._cursor_moved, "step")
        session.look.watch(lambda look: self._stage.param.update(dark=look.dark))
        session.watch(GeometryKeys, lambda keys: inner.param.update(visible=keys.gmres))
        session.watch(GeometryKeys, self._follow)
        session.watch(Settings, self._follow)

    def show(self) -> None:
        if self._ready:
            self._follow()
        else:
            self._preparer.start(_prepare)

    def focus(self, parts: Sequence[str]) -> None:
        self._stage.parts = list(parts)

    def hide(self) -> None:
        self._preparer.cancel()

    def _prepared(self, report: Report) -> None:
        text = notice(report.error) if report.error else report.waiting and progress(report.waiting)
        self._waiting.param.update(object=text or "", visible=bool(text))
        self._ready = report.done and not report.error
        self._follow()

    def _follow(self, *_: object) -> None:
        if self._ready and self.shown:
            keys = self.session.get(GeometryKeys)
            self._draw(keys)
            self._stage.step = keys.step

    def _draw(self, keys: GeometryKeys) -> None:
        settings = self.session.settings
        if self._drawn == (wanted := (keys.changed(step=None), settings.seed, settings.omega)):
            return
        self._drawn = wanted
        scene = payload.describe(record(keys, settings), keys)
        scene |= {"cause": self._cause, "serial": next(self._serial)}
        self._stage.scene = json.dumps(scene)
        if self._cause != "drag":
            shared = ("lines", "start", "target", "serial")
            self._equations.scene = json.dumps({name: scene[name] for name in shared})

    def _heard(self, cause: str, changes: dict[str, Any]) -> None:
        """Always answered by a scene: the present one, if the change is refused."""
        self._cause, self._drawn = cause, None
        try:
            if cause == "drag":
                self._draw(self._tried(changes))
            else:
                self.session.update(GeometryKeys, **changes)
                self._follow()
        finally:
            self._cause = "set"

    def _tried(self, changes: dict[str, Any]) -> GeometryKeys:
        keys = self.session.get(GeometryKeys)
        try:
            return keys.changed(**changes)
        except InputError:  # the drop says why
            return keys

    def _cursor_moved(self, _: object) -> None:
        if self._stage.step != self.session.get(GeometryKeys).step:
            self.session.update(GeometryKeys, step=self._stage.step)


def _prepare(_: Stopped) -> Iterator[Any]:
    def compile_kernels(_: object) -> bool:
        warm_up()
        return True

    text = "Preparing the row rules (compiled on the first start only)"
    yield from LOCAL.run(text, compile_kernels, "geometry")
