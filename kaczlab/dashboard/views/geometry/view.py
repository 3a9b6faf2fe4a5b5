"""Records the walks that the keys describe, and hands them to static/geometry to play."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.blocks import notice, progress
from kaczlab.dashboard.ui.controls import field, slider
from kaczlab.dashboard.ui.html import Child, h, to_json, widget
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.geometry import payload
from kaczlab.dashboard.work.jobs import LOCAL
from kaczlab.dashboard.work.pool import QUEUED
from kaczlab.errors import InputError
from kaczlab.studies.geometry.keys import MOST_LINES, GeometryKeys
from kaczlab.studies.geometry.walks import record, warm_up
from kaczlab.studies.methods import Stopped, revision

STEPS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 36, 50, 75, 100)
INNER = (1, 2, 3, 4, 5, 6, 8, 12, 16, 24)
HELP = {
    "By hand": "Drag the start point. Drag a line to slide it, or its number to turn it. Drag "
    "along the curve to move through the steps. The rings are level sets of ‖b − Ax‖.",
    "By keyboard": "Space plays and pauses. ← and → take one step. Home and End go to the first "
    "and the last.",
}


class GeometryView(View):
    """A walk takes milliseconds, and a drag needs it at once, so it does not wait for a worker."""

    label = "Geometry"
    keys = GeometryKeys

    def __init__(self, session: Session, downloads: Downloads) -> None:
        super().__init__(session, downloads)
        self._compiler = session.runner()
        self._dragged: GeometryKeys | None = None  # drawn, but not yet in the URL
        self._cause, self._serial = "set", 0
        self._recorded: object = None
        self._scene: payload.Data = {}
        self._scene_json = to_json(None)

    def update(self) -> None:
        keys, settings = self._dragged or self.session.get(GeometryKeys), self.session.settings
        self._compiler.follow(keys.rules, partial(_compile, keys.rules), ("geometry", keys.rules))
        if not self._compiler.report.value:
            return
        wanted = keys.changed(step=None), settings.seed, settings.omega, revision(), self._serial
        if wanted != self._recorded:
            self._serial += 1  # makes every answer new, which the browser waits for
            self._recorded = *wanted[:-1], self._serial
            self._scene = self._described(keys)
            self._scene |= {"cause": self._cause, "serial": self._serial}
            self._scene_json, self._cause = to_json(self._scene), "set"

    def update_hidden(self) -> None:
        self._compiler.cancel()
        self._dragged = None

    def main(self, parts: Sequence[str]) -> Child:
        report, step = self._compiler.report, self.session.get(GeometryKeys).step
        data = {"menu": payload.menu(), "scene": self._scene_json, "step": step, "parts": [*parts]}
        return (
            report.error and notice(report.error),
            progress(report.waiting) if report.waiting and report.waiting is not QUEUED else None,
            bool(self._scene) and widget("geometry/stage", "div.stage-box", data),
        )

    def controls(self) -> Child:
        keys, seed = self.session.get(GeometryKeys), self.session.settings.seed
        system = {name: self._scene.get(name) for name in ("lines", "start", "target", "serial")}
        data = {"scene": system, "most": MOST_LINES}
        hint = "With the GMRES step on: the most row steps between two of them."
        return (
            bool(self._scene) and widget("geometry/equations", "div.equations", data),
            slider("Steps", "steps", keys.steps, STEPS, "How long a walk may be."),
            keys.gmres and slider("Inner steps ℓmax", "inner", keys.inner, INNER, hint),
            field("Seed", "seed", seed, "Fixes the random rows of RK and GRK."),
            ((h("h3", title), h("p.small.muted", words)) for title, words in HELP.items()),
        )

    def on_change(self, message: dict[str, Any]) -> None:
        """The cause "drag" is only drawn, "drop" ends a drag, and "set" is any other change.

        It is always answered by a scene: the present one, if the change is refused.
        """
        self._cause, self._dragged = message["cause"], None
        self._serial += 1
        if self._cause != "drag":
            self.session.update(GeometryKeys, **message["changes"])
            return
        with suppress(InputError):  # the drop says why
            self._dragged = self.session.get(GeometryKeys).changed(**message["changes"])

    def on_rest(self, step: int | None) -> None:
        self.session.update(GeometryKeys, step=step)

    def _described(self, keys: GeometryKeys) -> payload.Data:
        """If a user's rule fails, only the built-in ones are left."""
        try:
            return payload.describe(record(keys, self.session.settings), keys)
        except InputError as error:
            self.session.notify(str(error))
        rules = [name for name in keys.rules if name in payload.CHOICES] or GeometryKeys.rules
        self.session.put(self.session.get(GeometryKeys).changed(rules=rules))
        keys, self._dragged = keys.changed(rules=rules), None
        return payload.describe(record(keys, self.session.settings), keys)


def _compile(rules: tuple[str, ...], _: Stopped) -> Iterator[Any]:
    text = "Preparing the row rules (compiled on the first start only)"
    yield from LOCAL.run(text, lambda _: warm_up(rules))
    yield True
