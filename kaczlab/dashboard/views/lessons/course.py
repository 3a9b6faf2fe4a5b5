"""The built-in lessons in `texts`, and then a lecturer's own.

A built-in file's name begins with the lesson's number, which links hold and which therefore never
changes. A new lesson is a new file there, and a check of its claims.
"""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from kaczlab.dashboard.views.lessons.keys import LessonKeys
from kaczlab.dashboard.views.lessons.lesson import Lesson, Part
from kaczlab.dashboard.views.lessons.reading import read_lesson
from kaczlab.errors import InputError

VARIABLE = "KACZLAB_LESSONS"


@dataclass(frozen=True)
class Course:
    """The lessons in order, by their names in links. `faults` says why others are missing."""

    lessons: Mapping[str, Lesson]
    faults: Mapping[str, str]

    def part(self, keys: LessonKeys) -> Part:
        return self.lessons[keys.lesson].parts[keys.part - 1]

    def following(self, keys: LessonKeys) -> LessonKeys:
        """The next part, the next lesson, or after the last one the list."""
        if keys.lesson and keys.part < len(self.lessons[keys.lesson].parts):
            return LessonKeys(keys.lesson, keys.part + 1)
        names = ["", *self.lessons, ""]
        return LessonKeys(names[names.index(keys.lesson) + 1])


def lessons_folder(given: Path | None) -> Path | None:
    named = given or os.environ.get(VARIABLE)
    return Path(named).expanduser().absolute() if named else None


def read_course(folder: Path | None = None) -> Course:
    """The folder is read on every call, so that an edit shows. This raises no error."""
    lessons, faults = dict(built_in()), {}
    try:
        paths = lesson_files(folder) if folder else []
    except InputError as error:
        return Course(lessons, {"": str(error)})
    for path in paths:
        try:
            if path.stem in lessons:
                raise InputError(f"{path.name}: there is a lesson {path.stem}. Rename the file.")
            lessons[path.stem] = read_lesson(path)
        except InputError as error:  # visitors read this, and they are told no path
            faults[path.stem] = str(error).replace(f"{folder}{os.sep}", "")
        except Exception as error:
            faults[path.stem] = f"{path.name}: it cannot be read: {type(error).__name__}."
    return Course(lessons, faults)


@cache
def built_in() -> Mapping[str, Lesson]:
    paths = lesson_files(Path(__file__).with_name("texts"))
    return {path.stem.partition("-")[0]: read_lesson(path) for path in paths}


def lesson_files(folder: Path) -> list[Path]:
    """In the order of their names, with 2 before 10. Editors' hidden files are left out."""
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() == ".toml"]
    except OSError as error:
        raise InputError(f"Cannot read the lessons in “{folder.name}”: {error.strerror}.") from None
    return sorted(
        (path for path in paths if not path.name.startswith(".")),
        key=lambda path: re.sub(r"\d+", lambda digits: digits[0].zfill(9), path.stem.casefold()),
    )
