"""A lesson as HTML. Each button's value is the query of the place that it leads to."""

import re
from html import escape

from kaczlab.dashboard.lessons.catalogue import LESSONS
from kaczlab.dashboard.lessons.keys import LessonKeys
from kaczlab.studies.keys import encode

ABOUT = """<h3>How a lesson goes</h3><p class="small">It states one idea, sets the real controls,
and asks what will happen. Commit to a guess, and the solver runs to show you.</p>
<p class="small">The controls then appear here, and are yours to move. Each lesson takes about five
minutes, and builds on those before it.</p>"""


def contents() -> str:
    cards = (
        _button(
            LessonKeys(number),
            f"<i>{number}</i><b>{escape(lesson.title)}</b><span>{escape(lesson.summary)}</span>",
        )
        for number, lesson in LESSONS.items()
    )
    return (
        '<div class="contents"><h1>From one projection to a solver</h1>'
        f'<div class="cards">{"".join(cards)}</div></div>'
    )


def lesson(keys: LessonKeys) -> str:
    return "".join(piece(keys) for piece in (_navigation, _idea, _choices, _explanation, _footer))


def _navigation(keys: LessonKeys) -> str:
    numbers = (
        _button(
            LessonKeys(number),
            str(number),
            f'title="{escape(lesson.title)}" aria-current="{str(number == keys.lesson).lower()}"',
        )
        for number, lesson in LESSONS.items()
    )
    return f'<nav aria-label="Lessons">{_button(LessonKeys(), "All")}{"".join(numbers)}</nav>'


def _idea(keys: LessonKeys) -> str:
    """Once the answer is out the idea folds away, so that all of it fits on a projector."""
    lesson, part = LESSONS[keys.lesson or 1], keys.current
    state = "open" if keys.guess is None else ""
    return (
        f"<h1>{escape(lesson.title)}</h1><details {state}>"
        f"<summary>The idea, part {keys.part} of {len(lesson.parts)}</summary>"
        f'<p>{_prose(part.idea)}</p><div class="tex">{escape(part.formula)}</div></details>'
        f'<p class="question"><b>Predict.</b> {escape(part.question)}</p>'
    )


def _choices(keys: LessonKeys) -> str:
    numbered = dict(enumerate(map(escape, keys.current.choices), 1))
    if keys.guess is None:
        buttons = [_button(keys.changed(guess=n, own=False), text) for n, text in numbered.items()]
        return f'<div class="options">{"".join(buttons)}</div>'
    answer = keys.current.answer
    verdicts = {keys.guess: ("wrong", "✗ Your guess"), answer: ("right", "✓ The answer")}
    if keys.guess == answer:
        verdicts[answer] = ("right", "✓ Right")
    lines = (
        f'<p class="{kind}"><b>{verdict}:</b> {numbered[number]}</p>'
        for number, (kind, verdict) in verdicts.items()
        if number in numbered
    )
    return f'<div class="options" role="status">{"".join(lines)}</div>'


def _explanation(keys: LessonKeys) -> str:
    if keys.guess is None:
        return ""
    part = keys.current
    return f'<p>{_prose(part.explanation)}</p><p class="task"><b>Try.</b> {escape(part.task)}</p>'


def _footer(keys: LessonKeys) -> str:
    restore = _button(keys.changed(own=False), "Put them back")
    own = f'<p class="own small">The controls are no longer the lesson’s. {restore}</p>' * keys.own
    if keys.guess is None:
        return f"{own}<footer>{_button(keys.changed(guess=0, own=False), 'Just show me')}</footer>"
    ahead = keys.following
    name = "Next part" if ahead.part > 1 else "Next lesson" if ahead.lesson else "All lessons"
    again = _button(keys.changed(guess=None, own=False), "Ask again")
    onward = _button(ahead, f"{name} →", 'class="onward"')
    return f"{own}<footer>{again}{onward}</footer>"


def _prose(text: str) -> str:
    """A formula keeps the punctuation that follows it on its own line."""
    inline = r'<span class="nowrap"><span class="tex">\1</span>\2</span>'
    return re.sub(r"\$([^$]+)\$([.,:]?)", inline, escape(text))


def _button(place: LessonKeys, content: str, attributes: str = "") -> str:
    return f'<button value="{escape(encode(place.to_query()))}" {attributes}>{content}</button>'
