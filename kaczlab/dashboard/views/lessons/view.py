"""A lesson's text, with the real view that it speaks of as its companion."""

from collections.abc import Sequence

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.keys import PageKeys
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.html import Child
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.lessons import task, text
from kaczlab.dashboard.views.lessons.course import Course, built_in, read_course
from kaczlab.dashboard.views.lessons.keys import LessonKeys
from kaczlab.dashboard.views.lessons.lesson import kinds_set_with
from kaczlab.studies.keys import Keyed, decode

CURSORS = ("step", "cursor", "ray")  # playing changes nothing that a lesson says


class LessonsView(View):
    """Only a link or a click sets the controls, so the Back button finds them as they were."""

    label = "Lessons"
    keys = LessonKeys

    def __init__(self, session: Session, downloads: Downloads) -> None:
        super().__init__(session, downloads)
        self._link = 0  # the last of the session's links that has been followed
        self._read: Course | None = None

    @property
    def companion(self) -> tuple[str, Sequence[str]] | None:
        if not (keys := self.session.get(LessonKeys)).lesson:
            return None
        part = self._course.part(keys)
        return part.view, part.setup(keys.guess).plots

    def follow_link(self) -> None:
        """What a link says beyond its lesson, a seed for one, goes on top of the lesson's keys."""
        session = self.session
        if self._link == session.links:
            return
        self._link, self._read = session.links, None
        keys = self._go(session.get(LessonKeys))
        if keys.lesson and not keys.own and session.get(PageKeys).view == "lessons":
            part = self._course.part(keys)
            for kind in kinds_set_with(part.view):
                given = session.get(kind).to_query().items() - kind().to_query().items()
                session.load({**part.setup(keys.guess).query, **dict(given)}, kind)

    def update(self) -> None:
        session, keys = self.session, self.session.get(LessonKeys)
        if not keys.lesson:
            return
        part = self._course.part(keys)
        query = part.setup(keys.guess).query
        lessons = [kind.from_query(query)[0] for kind in kinds_set_with(part.view)]
        own = any(_at_rest(session.get(type(value))) != _at_rest(value) for value in lessons)
        session.put(keys.changed(own=own))
        if not own and keys.lesson not in built_in():  # or a reload would undo an edit of the keys
            session.implied = {k: one for value in lessons for k, one in value.to_query().items()}

    def main(self, parts: Sequence[str]) -> Child:
        keys, course = self.session.get(LessonKeys), self._course
        if not keys.lesson:
            return text.contents(course)
        return text.lesson(course, keys, task.controls(course.part(keys), self.session))

    def controls(self) -> Child:
        return not self.session.get(LessonKeys).lesson and text.about()

    def on_go(self, query: str) -> None:
        """Move to the place in the lessons that `query` names, and set the controls for it."""
        self.session.dismiss()
        self._read = None
        if self._go(LessonKeys.from_query(decode(query))[0]).lesson:
            self.on_reset("")

    def on_reset(self, _: str) -> None:
        keys = self.session.get(LessonKeys)
        part = self._course.part(keys)
        self.session.load(part.setup(keys.guess).query, *kinds_set_with(part.view))

    @property
    def _course(self) -> Course:
        """It is read again for each link and each move, and stays the same between them."""
        self._read = self._read or read_course(self.session.lessons)
        return self._read

    def _go(self, keys: LessonKeys) -> LessonKeys:
        """To the nearest place that the course has."""
        if keys.lesson and keys.lesson not in self._course.lessons:
            if keys.lesson not in self._course.faults:  # the list names those
                self.session.notify(f"There is no lesson “{keys.lesson[:60]}” on this server.")
            keys = LessonKeys()
        if keys.lesson:
            keys = keys.changed(part=min(keys.part, len(self._course.lessons[keys.lesson].parts)))
            if files := self._course.part(keys).setup(keys.guess).files:
                self.session.use_lesson_files(files)
        self.session.put(keys)
        return keys


def _at_rest(value: Keyed) -> dict[str, str]:
    return {name: one for name, one in value.to_query().items() if name not in CURSORS}
