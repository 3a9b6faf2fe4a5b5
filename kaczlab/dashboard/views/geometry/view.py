"""Records the walks that the keys describe, and hands them to static/geometry to play."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Any
from zlib import crc32

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.blocks import progress
from kaczlab.dashboard.ui.controls import field, slider
from kaczlab.dashboard.ui.html import Child, h, to_json, widget
from kaczlab.dashboard.ui.saving import figure_menu
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.geometry import payload
from kaczlab.dashboard.work.background import Background
from kaczlab.dashboard.work.pool import QUEUED
from kaczlab.dashboard.work.user_code import guarded, is_users
from kaczlab.errors import InputError
from kaczlab.solvers.user_rules.definition import revision
from kaczlab.studies.geometry.figures import curve_figure, plane_figures, residual_figures
from kaczlab.studies.geometry.keys import MOST_LINES, GeometryKeys, some_rules
from kaczlab.studies.geometry.presets import PRESETS
from kaczlab.studies.geometry.walks import PlaneSystem, before_any_step, record, with_walk
from kaczlab.studies.methods import LABELS, Stopped
from kaczlab.studies.settings import Settings

STEPS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 36, 50, 75, 100)
INNER = (1, 2, 3, 4, 5, 6, 8, 12, 16, 24)
RECORDED_OMEGAS = (0.05, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.5, 1.6, 1.7, 1.8, 1.95)
HELP = {
    "By hand": "Drag the start point. Drag a line to slide it, or its number to turn it. Drag "
    "along the curve to move through the steps.",
    "By keyboard": "Space plays and pauses. ← and →, or Page Up and Page Down, take one step. "
    "Home and End go to the first and the last.",
}

_COMPILER = Background(at_once=1)
_COMPILED: set[str] = set()  # the built-in iterations whose walks need no more compiling


class GeometryView(View):
    """A walk takes milliseconds, and a drag needs it at once, so it does not wait for a worker.

    Only one that must be compiled first, or that runs a user's code, is a job.
    """

    label = "Geometry"
    keys = GeometryKeys

    def __init__(self, session: Session, downloads: Downloads) -> None:
        super().__init__(session, downloads)
        self._runner = session.runner()
        self._dragged: GeometryKeys | None = None  # drawn, but not yet in the URL
        self._cause, self._changes, self._serial = "set", 0, 0
        self._answered: object = None
        self._plane: PlaneSystem | None = None
        self._scene: payload.Data = {}
        self._scene_json = to_json(None)

    def script_controls(self) -> Mapping[str, Sequence[object]]:
        """Every set of the paper's rules, and what one button makes of the present set."""
        present, four = self.session.get(GeometryKeys).rules, payload.PAPER_RULES
        sets = [some for size in range(len(four)) for some in combinations(four, size + 1)]
        sets += [tuple({name} ^ set(present)) for name in (*payload.with_buttons(), *present)]
        return {
            "preset": tuple(PRESETS),
            "rules": list(dict.fromkeys(some_rules(",".join(some)) for some in sets if some)),
            "gmres": (False, True),
            "curve": ("residual", "error"),
            "relaxation": RECORDED_OMEGAS,
        }

    def update(self) -> None:
        keys, settings = self._dragged or self.session.get(GeometryKeys), self.session.settings
        keys = keys.changed(step=None)
        wanted = keys, settings.seed, settings.omega, revision(), self._changes
        if wanted == self._answered:
            return
        if _COMPILED.issuperset(keys.rules) and not any(map(is_users, keys.rules)):
            self._runner.reset()
            plane = record(keys, settings)
        else:
            self._runner.follow(wanted, partial(_walks_job, keys, settings))
            if error := self._runner.report.error:
                self._leave_out_users(error)
                return
            plane = self._runner.report.value
        if plane:
            self._show(plane, keys, preparing=False)
            self._answered, self._cause = wanted, "set"
        elif self._plane is None:
            self._show(before_any_step(keys, settings), keys, preparing=True)

    def update_hidden(self) -> None:
        self._runner.cancel()
        self._dragged = None

    def main(self, parts: Sequence[str]) -> Child:
        waiting, keys = self._runner.report.waiting, self.session.get(GeometryKeys)
        menu = payload.menu() | {"omegas": RECORDED_OMEGAS}
        data = {"menu": menu, "scene": self._scene_json, "step": keys.step, "parts": [*parts]}
        above: Child = None
        if waiting and waiting is not QUEUED:
            above = progress(waiting)
        elif self._plane and not parts:
            above = _save_menus(self._plane, keys)
        return h("div.above", above), bool(self._scene) and widget(
            "geometry/stage", "div.stage-box", data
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
            field("Seed", "seed", seed, "Fixes the rows that a random method draws."),
            ((h("h3", title), h("p.small.muted", words)) for title, words in HELP.items()),
        )

    def on_change(self, message: dict[str, Any]) -> None:
        """The cause "drag" is only drawn, "drop" ends a drag, and "set" is any other change.

        It is always answered by a scene: the present one, if the change is refused.
        """
        self._cause, self._dragged = message["cause"], None
        self._changes += 1
        if self._cause != "drag":
            self.session.update(GeometryKeys, **message["changes"])
            return
        with suppress(InputError):  # the drop says why
            self._dragged = self.session.get(GeometryKeys).changed(**message["changes"])

    def on_rest(self, step: int | None) -> None:
        self.session.update(GeometryKeys, step=step)

    def _show(self, plane: PlaneSystem, keys: GeometryKeys, *, preparing: bool) -> None:
        """The browser waits for a new serial number. A recording must not depend on its past."""
        self._plane, self._serial = plane, self._serial + 1
        scene = payload.describe(plane, keys) | {"cause": self._cause, "preparing": preparing}
        serial = crc32(to_json(scene).encode()) if self.session.recorded else self._serial
        self._scene = scene | {"serial": serial}
        self._scene_json = to_json(self._scene)

    def _leave_out_users(self, error: str) -> None:
        self.session.notify(error)
        keys, self._dragged = self.session.get(GeometryKeys), None
        if any(map(is_users, keys.rules)):
            rules = [name for name in keys.rules if not is_users(name)] or GeometryKeys.rules
            self.session.put(keys.changed(rules=rules))
            self.update()


def _save_menus(plane: PlaneSystem, keys: GeometryKeys) -> Child:
    menus = {
        "Picture": figure_menu("geometry", partial(plane_figures, plane, keys.step)),
        "Residuals": figure_menu("geometry-residuals", partial(residual_figures, plane, keys.step)),
        "Curve": figure_menu("geometry-curve", partial(curve_figure, plane, keys.curve)),
    }
    return h("div.saves.small.muted.needs-server", (h("div", *named) for named in menus.items()))


def _walks_job(keys: GeometryKeys, settings: Settings, stopped: Stopped) -> Iterator[Any]:
    def walking(plane: PlaneSystem, name: str) -> Generator[None, None, PlaneSystem]:
        yield from ()
        return with_walk(plane, name, keys, settings.seed)

    plane = before_any_step(keys, settings)
    for name in keys.rules:
        if not (is_users(name) or name in _COMPILED):
            text = f"Preparing {LABELS[name]} (compiled on the first start only)"
            yield from _COMPILER.run(text, partial(_compile, name), name)
        plane = yield from guarded(name, walking(plane, name), stopped)
    yield plane


def _compile(name: str, _: object) -> None:
    record(GeometryKeys(rules=(name,), gmres=True), Settings())
    _COMPILED.add(name)
