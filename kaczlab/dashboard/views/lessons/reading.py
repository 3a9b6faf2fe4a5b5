"""Reads a lesson's file. A fault is an InputError that names the file, the field and the cause."""

import tomllib
from dataclasses import replace
from pathlib import Path

from kaczlab.dashboard.state.keys import PageKeys
from kaczlab.dashboard.views.lessons import task
from kaczlab.dashboard.views.lessons.keys import MOST_CHOICES, MOST_PARTS
from kaczlab.dashboard.views.lessons.lesson import ALL_KINDS, VIEW_KEYS, Lesson, Link, Part, Setup
from kaczlab.dashboard.views.lessons.setups import check_keys, linked_view, read_setup, setup_fields
from kaczlab.dashboard.views.lessons.tables import Table, as_table, check_name, text, texts, within
from kaczlab.errors import InputError
from kaczlab.studies.keys import encode, spell
from kaczlab.studies.settings import PARAMETER, Settings

LESSON_FIELDS = ("title", "summary", "chapter", "part")
TEXTS = ("idea", "formula", "question", "explanation", "task")
PART_FIELDS = (
    *TEXTS,
    "choices",
    "answer",
    "view",
    "before",
    "after",
    "pin",
    "controls",
    "values",
    "link",
)
_TOML_ADVICE = {
    "Unescaped": "A text with TeX must stand between single quotation marks.",
    "Invalid hex": "A text with TeX must stand between single quotation marks.",
    "Cannot overwrite": 'A key with a dot needs quotation marks, as in "matrix.rows".',
}


def read_lesson(path: Path) -> Lesson:
    with within(path.name):
        table = as_table(_parsed(path), LESSON_FIELDS)
        written = table.get("part")
        if not (isinstance(written, list) and 1 <= len(written) <= MOST_PARTS):
            raise InputError(f"part: a lesson has 1 to {MOST_PARTS} parts, each after [[part]].")
        parts = []
        for number, part in enumerate(written, 1):
            with within(f"part {number}"):
                parts.append(_part(as_table(part, PART_FIELDS), path.parent))
        title, chapter = text(table, "title") or path.stem, text(table, "chapter") or "More lessons"
        return Lesson(title, text(table, "summary"), chapter, tuple(parts))


def _parsed(path: Path) -> Table:
    try:
        return tomllib.loads(path.read_text("utf-8-sig"))
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}.") from None
    except UnicodeError:
        raise InputError("it must be saved in the encoding UTF-8.") from None
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        advice = [one for start, one in _TOML_ADVICE.items() if str(error).startswith(start)]
        raise InputError(" ".join([f"it is not valid TOML: {error}.", *advice])) from None


def _part(table: Table, folder: Path) -> Part:
    with within("before"):
        linked = linked_view(table.get("before", {}))
    view = text(table, "view", linked or "compare")
    with within("view"):
        check_name(view, VIEW_KEYS, "view")
    with within("before"):
        fields = setup_fields(table.get("before", {}), view, {})
        before = read_setup(fields, view, folder)
    with within("after"):
        after = read_setup(setup_fields(table.get("after", {}), view, fields), view, folder)
    with within("pin"):
        after = _pinned(table.get("pin", False), before, after)
    with within("values"):
        values = _values(as_table(table.get("values", {})), after)
    controls, choices = texts(table, "controls"), texts(table, "choices")
    with within("controls"):
        for name in controls:
            check_name(name, [*task.control_names(view), *values], "control")
    with within("link"):
        link = _link(as_table(table["link"]), after) if "link" in table else None
    if len(choices) > MOST_CHOICES:
        raise InputError(f"choices: there may be at most {MOST_CHOICES}.")
    return Part(
        **{name: text(table, name) for name in TEXTS},
        view=view,
        choices=choices,
        answer=_answer(table.get("answer"), len(choices)),
        before=before,
        after=after,
        controls=controls,
        values=values,
        link=link,
    )


def _answer(written: object, choices: int) -> int | None:
    if written is None or (type(written) is int and 1 <= written <= choices):
        return written
    wanted = f"the number of a choice, from 1 to {choices}" if choices else "given with choices"
    raise InputError(f"answer: it must be {wanted}.")


def _pinned(written: object, before: Setup, after: Setup) -> Setup:
    """With `pin`, the run before stays as faint curves."""
    if not isinstance(written, bool):
        raise InputError("it must be true or false.")
    if written and before.files not in (None, after.files):
        raise InputError("a run on a file can only stay beside another on the same file.")
    pinned = {"pinned": encode(Settings.from_query(before.query)[0].to_query())}
    return replace(after, query={**after.query, **pinned}) if written else after


def _values(table: Table, after: Setup) -> dict[str, tuple[str, ...]]:
    """A parameter's values may be for any of the matrices that are listed."""
    values = {name: texts(table, name) for name in table}
    for name, listed in values.items():
        matrices = task.matrices_with(name) if name.startswith(PARAMETER) else []
        matrices = [one for one in matrices if one in values.get("matrix", ())]
        start = {"matrix": (matrices or [after.query.get("matrix", Settings.matrix)])[0]}
        for value in listed:
            check_keys(start | {name: value}, ALL_KINDS)
    return values


def _link(table: Table, after: Setup) -> Link:
    query = {name: spell(value) for name, value in table.items() if name != "label"}
    check_keys(
        {"matrix": after.query.get("matrix", Settings.matrix)} | query, (PageKeys, *ALL_KINDS)
    )
    if not (query and text(table, "label")):
        raise InputError('it needs a label and keys, as in { label = "Map", view = "parameters" }.')
    return Link(text(table, "label"), query)
