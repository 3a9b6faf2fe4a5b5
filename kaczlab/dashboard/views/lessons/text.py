"""A lesson as HTML. Each button's value is the query of the place that it leads to."""

import re
from itertools import groupby
from typing import Any

from kaczlab.dashboard.ui.blocks import notice
from kaczlab.dashboard.ui.controls import button
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.ui.tex import formula, prose
from kaczlab.dashboard.views.lessons.answer_sheet import answer_sheet, question_id
from kaczlab.dashboard.views.lessons.course import Course
from kaczlab.dashboard.views.lessons.keys import LessonKeys
from kaczlab.dashboard.views.lessons.lesson import Part
from kaczlab.studies.keys import encode

ABOUT = (
    "It states one idea, sets the real controls, and asks what will happen. Make a guess, and the "
    "solver runs to show you.",
    "The controls then appear here, and you can move them. Each lesson takes about five minutes, "
    "and builds on those before it.",
)


def about() -> Child:
    return h("h3", "How a lesson goes"), (h("p.small", paragraph) for paragraph in ABOUT)


def contents(course: Course) -> Html:
    numbered = enumerate(course.lessons, 1)
    chapters = (
        (h("h3", prose(chapter)), h("div.cards", (_card(course, *entry) for entry in entries)))
        for chapter, entries in groupby(numbered, lambda entry: course.lessons[entry[1]].chapter)
    )
    faults = (notice(f"This lesson is left out. {fault}") for fault in course.faults.values())
    title = h("h2", "From one projection to a solver")
    return h("div.contents", title, faults, chapters, answer_sheet(course))


def lesson(course: Course, keys: LessonKeys, controls: Child) -> Child:
    """`controls` are those of the task."""
    part = course.part(keys)
    question = part.question and h("p.question", h("b", "Predict."), " ", prose(part.question))
    if part.is_answered(keys.guess):
        task = part.task and h("p.task", h("b", "Try."), " ", prose(part.task))
        explanation = _paragraphs("p.explanation", part.explanation)
        rest: Child = verdict(part, keys.guess), explanation, task, controls
    else:
        rest = _choices(part, keys)
    return _navigation(course, keys), _idea(course, keys), question, rest, _footer(course, keys)


def verdict(part: Part, guess: int | None) -> Html:
    numbered = dict(enumerate(part.choices, 1))
    guessed = prose(numbered[guess]) if guess in numbered and guess != part.answer else None
    if part.answer is None:
        own = guessed and ("Your guess: ", guessed)
        return h("p.verdict.open", own, role="status")
    heading = h("b", "✓ Right:" if guess == part.answer else "✓ The answer:")
    right = h("span.right", heading, " ", prose(numbered[part.answer]))
    wrong = guessed and h("span.wrong.muted", " ✗ Your guess: ", guessed)
    return h("p.verdict", right, wrong, role="status")


def _card(course: Course, number: int, name: str) -> Html:
    one = course.lessons[name]
    content = h("i", str(number)), h("b", prose(one.title)), h("span", prose(one.summary))
    return _link(LessonKeys(name), content)


def _navigation(course: Course, keys: LessonKeys) -> Child:
    numbers = (
        _link(LessonKeys(name), str(number), title=one.title, aria_current=name == keys.lesson)
        for number, (name, one) in enumerate(course.lessons.items(), 1)
    )
    return h("nav", _link(LessonKeys(), "All"), numbers, aria_label="Lessons")


def _idea(course: Course, keys: LessonKeys) -> Child:
    """Once the answer is shown the idea folds away, so that all of it fits on a projector."""
    lesson, part = course.lessons[keys.lesson], course.part(keys)
    place = f"{keys.part} of {len(lesson.parts)}"
    tex = part.formula.strip("$")
    idea = _paragraphs("p", part.idea), tex and formula(tex, display=True)
    is_open = keys.guess is None or not part.asks
    summary = h("summary", f"The idea, part {place}")
    fold = h("details", summary, idea, open=is_open, id=f"idea-{keys.lesson}-{keys.part}")
    has_idea = part.idea or tex
    return h("h2", prose(lesson.title)), fold if has_idea else h("p.small.muted", f"Part {place}")


def _choices(part: Part, keys: LessonKeys) -> Html:
    asked = question_id(keys.lesson, keys.part, part)
    buttons = (
        _link(keys.changed(guess=number, own=False), prose(text), data_choice=number)
        for number, text in enumerate(part.choices, 1)
    )
    return h("div.options", buttons, data_question=asked)


def _footer(course: Course, keys: LessonKeys) -> Child:
    part, changed = course.part(keys), "The controls are no longer the lesson’s."
    own = keys.own and button("Reset controls", "lessons.reset", kind="own", title=changed)
    if not part.is_answered(keys.guess):
        show = "Just show me" if part.choices else "Show me"
        return h("footer", _link(keys.changed(guess=0, own=False), show), own)
    ahead = course.following(keys)
    name = "Next part" if ahead.part > 1 else "Next lesson" if ahead.lesson else "All lessons"
    again = _link(keys.changed(guess=None, own=False), "Ask again") if part.asks else h("span")
    return h("footer", again, own, _link(ahead, f"{name} →", kind="onward"))


def _paragraphs(tag: str, text: str) -> Child:
    return [h(tag, prose(paragraph)) for paragraph in re.split(r"\n\s*\n", text) if paragraph]


def _link(place: LessonKeys, content: Child, kind: str = "bare", **attributes: Any) -> Html:
    return button(content, "lessons.go", encode(place.to_query()), kind=kind, **attributes)
