"""A lesson's text, with the real view that it speaks of as its companion."""

from collections.abc import Callable
from importlib.resources import files

import param
from panel.custom import JSComponent

from kaczlab.dashboard.lessons import words
from kaczlab.dashboard.lessons.catalogue import KINDS
from kaczlab.dashboard.lessons.keys import LessonKeys
from kaczlab.dashboard.markup import TEXT_CSS, html
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.views import View
from kaczlab.studies.geometry.keys import GeometryKeys
from kaczlab.studies.keys import Keyed, decode

CSS = files("kaczlab.dashboard.lessons").joinpath("lessons.css").read_text(encoding="utf-8")


class LessonSheet(JSComponent):
    content = param.String()

    _esm = "sheet.js"

    def __init__(self, chosen: Callable[[str], object]) -> None:
        super().__init__(margin=0, sizing_mode="stretch_width", stylesheets=[TEXT_CSS, CSS])
        self._chosen = chosen

    def _handle_msg(self, value: str) -> None:
        self._chosen(value)


class LessonsView(View):
    """Only a link or a click sets the controls, so the Back button finds them as they were."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.main = self._sheet = LessonSheet(self.go)
        self._about = html(words.ABOUT)
        self.controls = [self._about]
        self._setting = False
        self._follow_link()
        session.watch(LessonKeys, self._draw)
        session.watch(LessonKeys, self._check_controls)
        for kind in KINDS:
            session.watch(kind, self._check_controls)

    def show(self) -> None:
        self._check_controls()

    def go(self, query: str) -> None:
        """Move to the place in the lessons that `query` names, and set the controls for it."""
        keys, _ = LessonKeys.from_query(decode(query))
        self._setting = True
        try:
            if keys.lesson:
                self.session.load(keys.setup.query, *KINDS)
            self.session.put(keys)
        finally:
            self._setting = False

    def _follow_link(self) -> None:
        """What a link says beyond its lesson, a seed for one, goes on top of the lesson's keys."""
        keys = self.session.get(LessonKeys)
        if keys.lesson and not keys.own:
            for kind in KINDS:
                given = self.session.get(kind).to_query().items() - kind().to_query().items()
                self.session.load({**keys.setup.query, **dict(given)}, kind)

    def _check_controls(self, *_: object) -> None:
        keys = self.session.get(LessonKeys)
        if self.shown and keys.lesson and not self._setting:
            own = any(
                _at_rest(self.session.get(kind)) != _at_rest(kind.from_query(keys.setup.query)[0])
                for kind in KINDS
            )
            self.session.put(keys.changed(own=own))

    def _draw(self, keys: LessonKeys) -> None:
        self._about.visible = not keys.lesson
        self._sheet.content = words.lesson(keys) if keys.lesson else words.contents()
        view, plots = (keys.current.view, keys.setup.plots) if keys.lesson else (None, [])
        self.param.update(companion=view, companion_parts=plots)


def _at_rest(value: Keyed) -> Keyed:
    """Playing a walk changes nothing that a lesson says."""
    return value.changed(step=None) if isinstance(value, GeometryKeys) else value
