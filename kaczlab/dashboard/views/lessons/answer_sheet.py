"""The questions for static/widgets/answers.js, which lists the guesses that the browser keeps."""

from zlib import crc32

from kaczlab.dashboard.ui.html import Html, widget
from kaczlab.dashboard.views.lessons.course import Course
from kaczlab.dashboard.views.lessons.lesson import Part


def question_id(lesson: str, number: int, part: Part) -> str:
    """A guess does not carry over to another question at the same place."""
    return f"{lesson}/{number}/{crc32(repr((part.question, part.choices)).encode()):x}"


def answer_sheet(course: Course) -> Html:
    questions = [
        {
            "id": question_id(name, number, part),
            "place": f"{position}.{number}",
            "lesson": lesson.title,
            "question": part.question,
            "choices": part.choices,
            "answer": part.answer,
        }
        for position, (name, lesson) in enumerate(course.lessons.items(), 1)
        for number, part in enumerate(lesson.parts, 1)
        if part.choices
    ]
    return widget("widgets/answers", "section.answers", {"questions": questions})
