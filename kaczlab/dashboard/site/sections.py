"""What a site holds. A section is one link, and the states that its controls lead to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from kaczlab.dashboard.views.lessons.course import Course
from kaczlab.dashboard.views.lessons.keys import LessonKeys
from kaczlab.dashboard.views.lessons.lesson import Part
from kaczlab.dashboard.views.lessons.text import verdict
from kaczlab.studies.keys import Query

ALL = None  # in place of a key's values: every one that its control has


@dataclass(frozen=True)
class Section:
    """The keys in `values` come first, and are recorded in all their combinations.

    Each further control is combined with those before it, if that makes at most `most` states.
    Those left over are combined with the first keys, or else with each other, up to a third as
    many states. The rest are moved alone. With `most` at 0, no control is moved.
    `verdicts` has the line that tells a lesson's answer, for each guess from 0 on.
    `then` has keys that are set once the link is open.
    """

    title: str
    link: Query
    most: int
    values: Mapping[str, Sequence[str] | None] = field(default_factory=dict)
    task_keys: Sequence[str] = ()
    verdicts: Sequence[str] = ()
    then: Query = field(default_factory=dict)


_ALONG = "seconds", "inner"
VIEWS = (
    Section(
        "The first screen",
        {"view": "compare"},
        170,
        {"cursor": ALL, "along": _ALONG, "details": ()},
    ),
    Section("Geometry", {"view": "geometry"}, 500, {"preset": ALL}),
    Section("Inside", {"view": "inside", "rtol": "0.02"}, 100, {"shown": (), "beside": ()}),
)


def sections(course: Course) -> Iterator[Section]:
    yield Section("The list of lessons", {"view": "lessons"}, 0)
    yield from VIEWS
    for name, lesson in course.lessons.items():
        for number, part in enumerate(lesson.parts, 1):
            yield from _of_part(LessonKeys(name, number), part)


def _of_part(keys: LessonKeys, part: Part) -> Iterator[Section]:
    title, link = f"Lesson {keys.lesson}, part {keys.part}", {"view": "lessons", **keys.to_query()}
    if part.asks:
        yield Section(f"{title}: the question", link, 12)
        link = link | {"guess": "0"}
    verdicts = [verdict(part, guess) for guess in range(len(part.choices) + 1)]
    yield Section(title, link, 100, part.values, part.controls, verdicts)
    if part.link and part.link.query.get("view", "lessons") != "lessons":
        most = 12 if part.link.query["view"] in ("compare", "geometry", "inside") else 0
        yield Section(f"{title}: {part.link.label}", link, most, then=part.link.query)
