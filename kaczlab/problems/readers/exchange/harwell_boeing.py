"""Harwell-Boeing and its successor Rutherford-Boeing: compressed columns on punched cards."""

import re
from functools import partial

import numpy as np
from scipy.sparse import csc_array

from kaczlab.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import (
    PATTERN_ONLY,
    Item,
    Reading,
    from_columns,
    holding,
    joined,
)
from kaczlab.problems.readers.core.symmetry import check_square, expanded
from kaczlab.problems.readers.core.text import Lines, quoted
from kaczlab.problems.readers.exchange.fortran import Format

_COUNTS = re.compile(r"(?:\s*\d+\s)(?:\s*\d+\b){2,4}\s*")
_TYPE = re.compile(r"\s*+([rcpiq])([suhzr])([ae])\s+(\d{1,30})\s+(\d{1,30})\s+(\d{1,30})\b", re.I)
_SIDES = re.compile(r"\s*+([FM])[ GXN]{0,2}\s+(\d{1,30})(?:\s+(\d{1,30}))?", re.I)
_SIDES_ALONE = re.compile(r"rhs[rl]([dse]).{9} ([rcip])" + r"\s+(\d{1,30})" * 3, re.I)
_PARENTHESES = re.compile(r"\((?:[^()]|\([^()]*\))*\)")
_SYMMETRIES = {"s": "symmetric", "h": "hermitian", "z": "skew-symmetric"}


def recognises(head: list[str]) -> bool:
    _, second, third = (*head, "", "", "")[:3]
    return bool(_SIDES_ALONE.match(second) or (_COUNTS.fullmatch(second) and _TYPE.match(third)))


def read(lines: Lines, reading: Reading) -> list[Item]:
    _, counts, third = (*lines.take(3), "")[:3]
    if found := _SIDES_ALONE.match(counts):
        return [_sides_alone(found, third, lines, reading)]
    found = _TYPE.match(third)
    assert found
    field, symmetry, form = (letter.lower() for letter in found.group(1, 2, 3))
    if form == "e":
        raise InputError("The matrix is in elemental form: assemble it, and save it as type RUA.")
    m, n, entries = map(int, found.group(4, 5, 6))
    reading.limits.check_matrix(m, n, entries)
    check_square(m, n, _SYMMETRIES.get(symmetry, ""))
    formats = _formats("".join(lines.take(1)), 4, least=2 if field in "pq" else 3)
    sides = _SIDES.match("".join(lines.peek(1)))
    if sides:
        lines.take(1)
    stored = _columns(lines, formats, (m, n), entries, field)
    if field in "pq":
        reading.note(PATTERN_ONLY)
    items = [
        Item(
            "A",
            (m, n),
            True,
            partial(expanded, stored, _SYMMETRIES.get(symmetry, ""), reading),
            "A",
        )
    ]
    if sides and int(sides[2]):
        shape, entries = (m, int(sides[2])), int(sides[3] or 0)
        dense = sides[1].upper() == "F"
        b = _sides(lines, formats, shape, None if dense else entries, field, reading)
        items.append(holding(b, "b", "b"))
    if any(map(_TYPE.match, lines)):
        reading.note(f"Further matrices, from line {lines.number - 2} on, were skipped.")
    return items


def _formats(line: str, number: int, least: int) -> list[Format]:
    written = _PARENTHESES.findall(line)
    if len(written) < least:
        raise InputError(f"Line {number} should give {least} Fortran formats, not {quoted(line)}.")
    return [Format.parse(text, number) for text in written]


def _columns(
    lines: Lines, formats: list[Format], shape: tuple[int, int], entries: int, field: str
) -> csc_array:
    first = lines.number + 1
    starts = formats[0].read(lines, shape[1] + 1, "column pointers")
    wrong = np.diff(starts, prepend=1) < 0
    wrong[0] |= starts[0] != 1
    wrong[-1] |= starts[-1] != entries + 1
    if wrong.any():
        line = first + wrong.argmax() // formats[0].per_line
        raise InputError(f"The column pointers should rise from 1 to {entries + 1} (line {line}).")
    first = lines.number + 1
    rows = formats[1].read(lines, entries, "row indices")
    if (wrong := (rows < 1) | (rows > shape[0])).any():
        raise InputError(
            f"Line {first + wrong.argmax() // formats[1].per_line} has the row index "
            f"{rows[wrong.argmax()]:.0f}, out of the range 1 to {shape[0]}."
        )
    pattern = field in "pq"
    values = np.ones(entries) if pattern else _values(lines, formats[2], entries, field, "values")
    return from_columns(starts.astype(int) - 1, rows.astype(int) - 1, values, shape)


def _values(lines: Lines, form: Format, count: int, field: str, what: str) -> Array:
    if field != "c":
        return form.read(lines, count, what)
    return joined(*form.read(lines, 2 * count, what).reshape(-1, 2).T)


def _sides(
    lines: Lines,
    formats: list[Format],
    shape: tuple[int, int],
    entries: int | None,
    field: str,
    reading: Reading,
) -> MatrixLike:
    """Right-hand sides: sparse with so many entries, or dense. Their format comes last."""
    reading.limits.check_matrix(*shape, shape[0] * shape[1] if entries is None else entries)
    field = "c" if field == "c" else "r"
    if entries is not None:
        return _columns(lines, [*formats[:2], formats[-1]], shape, entries, field)
    values = _values(lines, formats[-1], shape[0] * shape[1], field, "right-hand side")
    return values.reshape(shape, order="F")


def _sides_alone(found: re.Match[str], formats: str, lines: Lines, reading: Reading) -> Item:
    layout, field = found[1].lower(), found[2].lower()
    if layout == "e":
        raise InputError("The file holds right-hand sides only, and those in elemental form.")
    m, k, entries = map(int, found.group(3, 4, 5))
    forms = _formats(formats, 3, least=1 if layout == "d" else 3)
    b = _sides(lines, forms, (m, k), None if layout == "d" else entries, field, reading)
    return holding(b, "b", "b")
