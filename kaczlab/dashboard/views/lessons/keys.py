"""The URL keys of a place in the lessons."""

from dataclasses import dataclass

from kaczlab.studies.keys import Keyed, flag, key, optional, text, whole

MOST_PARTS = 99
MOST_CHOICES = 9


@dataclass(frozen=True)
class LessonKeys(Keyed):
    """No `lesson` is the list of them. A `guess` shows the answer; 0 shows it without one.

    `own` says that the reader has moved the controls, so that a link's keys are all that counts.
    """

    lesson: str = key("", text(255))
    part: int = key(1, whole(1, MOST_PARTS))
    guess: int | None = key(None, optional(whole(0, MOST_CHOICES)))
    own: bool = key(False, flag)
