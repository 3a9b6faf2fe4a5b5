"""A lesson as HTML. Each button's value is the query of the place that it leads to."""

import re
from typing import Any

from kaczlab.dashboard.ui.blocks import formula
from kaczlab.dashboard.ui.controls import button
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.lessons.catalogue import CHAPTERS, LESSONS
from kaczlab.dashboard.views.lessons.keys import LessonKeys
from kaczlab.studies.keys import encode

ABOUT = (
    "It states one idea, sets the real controls, and asks what will happen. Make a guess, and the "
    "solver runs to show you.",
    "The controls then appear here, and you can move them. Each lesson takes about five minutes, "
    "and builds on those before it.",
)


def about() -> Child:
    return h("h3", "How a lesson goes"), (h("p.small", paragraph) for paragraph in ABOUT)


def contents() -> Html:
    chapters = (
        (h("h3", title), h("div.cards", map(_card, numbers))) for title, numbers in CHAPTERS.items()
    )
    return h("div.contents", h("h2", "From one projection to a solver"), chapters)


def lesson(keys: LessonKeys, controls: Child) -> Child:
    """`controls` are those of the task."""
    part = keys.current
    task = h("p.task", h("b", "Try."), " ", part.task)
    told = keys.guess is not None and (h("p.explanation", _prose(part.explanation)), task, controls)
    return _navigation(keys), _idea(keys), _choices(keys), told, _footer(keys)


def _card(number: int) -> Html:
    one = LESSONS[number]
    return _link(
        LessonKeys(number), (h("i", str(number)), h("b", one.title), h("span", one.summary))
    )


def _navigation(keys: LessonKeys) -> Child:
    numbers = (
        _link(LessonKeys(number), str(number), title=one.title, aria_current=number == keys.lesson)
        for number, one in LESSONS.items()
    )
    return h("nav", _link(LessonKeys(), "All"), numbers, aria_label="Lessons")


def _idea(keys: LessonKeys) -> Child:
    """Once the answer is shown the idea folds away, so that all of it fits on a projector."""
    lesson, part = LESSONS[keys.lesson or 1], keys.current
    summary = h("summary", f"The idea, part {keys.part} of {len(lesson.parts)}")
    idea = h("p", _prose(part.idea)), formula(part.formula, display=True)
    return (
        h("h2", lesson.title),
        h("details", summary, idea, open=keys.guess is None, id=f"idea-{keys.lesson}-{keys.part}"),
        h("p.question", h("b", "Predict."), " ", part.question),
    )


def _choices(keys: LessonKeys) -> Child:
    numbered = dict(enumerate(keys.current.choices, 1))
    if keys.guess is None:
        buttons = (_link(keys.changed(guess=n, own=False), text) for n, text in numbered.items())
        return h("div.options", buttons)
    answer = keys.current.answer
    right = h(
        "span.right",
        h("b", "✓ Right:" if keys.guess == answer else "✓ The answer:"),
        " ",
        numbered[answer],
    )
    guess = numbered.get(keys.guess) if keys.guess != answer else None
    wrong = guess and h("span.wrong.muted", f" ✗ Your guess: {guess}")
    return h("p.verdict", right, wrong, role="status")


def _footer(keys: LessonKeys) -> Child:
    changed = "The controls are no longer the lesson’s."
    own = keys.own and _link(keys.changed(own=False), "Reset controls", kind="own", title=changed)
    if keys.guess is None:
        return h("footer", _link(keys.changed(guess=0, own=False), "Just show me"), own)
    ahead = keys.following
    name = "Next part" if ahead.part > 1 else "Next lesson" if ahead.lesson else "All lessons"
    again = _link(keys.changed(guess=None, own=False), "Ask again")
    return h("footer", again, own, _link(ahead, f"{name} →", kind="onward"))


def _prose(text: str) -> Child:
    """TeX stands between dollar signs. A formula keeps the punctuation after it on its line."""
    pieces = re.split(r"\$([^$]+)\$([.,:]?)", text)
    formulas = zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True)
    return pieces[0], [(h("span.nowrap", formula(tex), sign), rest) for tex, sign, rest in formulas]


def _link(place: LessonKeys, content: Child, kind: str = "bare", **attributes: Any) -> Html:
    return button(content, "lessons.go", encode(place.to_query()), kind=kind, **attributes)
