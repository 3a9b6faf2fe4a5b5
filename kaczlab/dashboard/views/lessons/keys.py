"""The URL keys of a place in the lessons."""

from dataclasses import dataclass

from kaczlab.dashboard.views.lessons.catalogue import LESSONS, Part, Setup
from kaczlab.studies.keys import Keyed, flag, key, optional, whole

_PARTS = [part for lesson in LESSONS.values() for part in lesson.parts]


@dataclass(frozen=True)
class LessonKeys(Keyed):
    """No `lesson` is the list of them. A `guess` shows the answer; 0 shows it without one.

    `own` says that the reader has moved the controls, so that a link's keys are all that counts.
    """

    lesson: int | None = key(None, optional(whole(1, len(LESSONS))))
    part: int = key(1, whole(1, max(len(lesson.parts) for lesson in LESSONS.values())))
    guess: int | None = key(None, optional(whole(0, max(len(part.choices) for part in _PARTS))))
    own: bool = key(False, flag)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.lesson:
            object.__setattr__(self, "part", min(self.part, len(LESSONS[self.lesson].parts)))

    @property
    def current(self) -> Part:
        return LESSONS[self.lesson or 1].parts[self.part - 1]

    @property
    def setup(self) -> Setup:
        return self.current.before if self.guess is None else self.current.after

    @property
    def following(self) -> "LessonKeys":
        """The next part, the next lesson, or after the last one the list."""
        if self.lesson and self.part < len(LESSONS[self.lesson].parts):
            return LessonKeys(self.lesson, self.part + 1)
        number = (self.lesson or 0) + 1
        return LessonKeys(number if number in LESSONS else None)
