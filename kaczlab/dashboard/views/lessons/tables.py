"""A table of a TOML file, whose fields are checked as they are read."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from kaczlab.errors import InputError
from kaczlab.studies.keys import spell

Table = dict[str, Any]


@contextmanager
def within(place: str) -> Iterator[None]:
    """Puts the place before the message of an InputError, as in "part 2: answer: …"."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def check_name(name: str, known: Collection[str], what: str) -> None:
    if name not in known:
        near = get_close_matches(name, known, 1)
        advice = (
            f"Did you mean “{near[0]}”?" if near else f"There are: {', '.join(known) or 'none'}."
        )
        raise InputError(f"there is no {what} “{name[:60]}”. {advice}")


def as_table(value: object, fields: Collection[str] | None = None) -> Table:
    """`matrix.rows = 9` is a table within a table for TOML, and here it is the key with the dot."""
    if not isinstance(value, dict):
        raise InputError("it must be a table, such as { eta = 0.2 }.")
    if fields is not None:
        for name in value:
            check_name(name, fields, "field")
        return value
    table = {name: one for name, one in value.items() if not isinstance(one, dict)}
    for name in value.keys() - table.keys():
        table |= {f"{name}.{key}": one for key, one in as_table(value[name]).items()}
    return table


def text(table: Table, name: str, default: str = "") -> str:
    with within(name):
        return _text(table.get(name, default))


def texts(table: Table, name: str) -> tuple[str, ...]:
    with within(name):
        if not isinstance(found := table.get(name, []), list):
            raise InputError('it must be a list, such as ["one", "two"].')
        return tuple(_text(one if isinstance(one, dict) else spell(one)) for one in found)


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError("it must be a text in quotation marks.")
    if any(sign in value for sign in "\b\f\r"):  # TOML has read \beta, \frac or \rho as an escape
        raise InputError("a text with TeX must stand between single quotation marks.")
    return value.strip()
