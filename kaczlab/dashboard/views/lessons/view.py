"""A lesson's text, with the real view that it speaks of as its companion."""

from collections.abc import Sequence

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.html import Child
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.lessons import task, text
from kaczlab.dashboard.views.lessons.catalogue import KINDS
from kaczlab.dashboard.views.lessons.keys import LessonKeys
from kaczlab.studies.geometry.keys import GeometryKeys
from kaczlab.studies.keys import Keyed, decode


class LessonsView(View):
    """Only a link or a click sets the controls, so the Back button finds them as they were."""

    label = "Lessons"
    keys = LessonKeys

    def __init__(self, session: Session, downloads: Downloads) -> None:
        super().__init__(session, downloads)
        self._link = 0  # the last of the session's links that has been followed

    @property
    def companion(self) -> tuple[str, Sequence[str]] | None:
        keys = self.session.get(LessonKeys)
        return (keys.current.view, keys.setup.plots) if keys.lesson else None

    def update(self) -> None:
        session, keys = self.session, self.session.get(LessonKeys)
        if self._link != session.links:
            self._link = session.links
            self._follow_link(keys)
        if keys.lesson:
            lessons = (_at_rest(kind.from_query(keys.setup.query)[0]) for kind in KINDS)
            own = any(_at_rest(session.get(type(value))) != value for value in lessons)
            session.put(keys.changed(own=own))

    def update_hidden(self) -> None:
        self._link = self.session.links

    def main(self, parts: Sequence[str]) -> Child:
        keys = self.session.get(LessonKeys)
        return (
            text.lesson(keys, task.controls(keys.current, self.session))
            if keys.lesson
            else text.contents()
        )

    def controls(self) -> Child:
        return not self.session.get(LessonKeys).lesson and text.about()

    def on_go(self, query: str) -> None:
        """Move to the place in the lessons that `query` names, and set the controls for it."""
        keys, _ = LessonKeys.from_query(decode(query))
        if keys.lesson:
            self.session.dismiss()
            self.session.load(keys.setup.query, *KINDS)
        self.session.put(keys)

    def _follow_link(self, keys: LessonKeys) -> None:
        """What a link says beyond its lesson, a seed for one, goes on top of the lesson's keys."""
        if keys.lesson and not keys.own:
            for kind in KINDS:
                given = self.session.get(kind).to_query().items() - kind().to_query().items()
                self.session.load({**keys.setup.query, **dict(given)}, kind)


def _at_rest(value: Keyed) -> Keyed:
    """Playing a walk changes nothing that a lesson says."""
    return value.changed(step=None) if isinstance(value, GeometryKeys) else value
