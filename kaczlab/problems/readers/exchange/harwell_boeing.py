"""Harwell-Boeing and its successor Rutherford-Boeing: compressed columns on punched cards."""

import re

import numpy as np
from scipy.sparse import csc_array, csr_array

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading, holding
from kaczlab.problems.readers.core.numbers import joined
from kaczlab.problems.readers.core.sparse import (
    PATTERN_ONLY,
    check_square,
    expanded,
    from_compressed,
)
from kaczlab.problems.readers.core.text import Lines, quoted
from kaczlab.problems.readers.exchange.fortran import IMPLIED_POINT, Format

_COUNTS = re.compile(r"(?:\s*\d+\s)(?:\s*\d+\b){2,4}\s*")
_TYPE = re.compile(r"\s*+([rcpiq])([suhzr])([ae])\s+(\d{1,30})\s+(\d{1,30})\s+(\d{1,30})\b", re.I)
_SIDES = re.compile(r"\s*+([FM])[ GXN]{0,2}\s+(\d{1,30})(?:\s+(\d{1,30}))?", re.I)
_SIDES_ALONE = re.compile(r"rhs[rl]([dse]).{9} ([rcip])" + r"\s+(\d{1,30})" * 3, re.I)
_PARENTHESES = re.compile(r"\((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+\)")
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
    reading.budget.check_matrix(m, n, entries)
    check_square(m, n, _SYMMETRIES.get(symmetry, ""))
    formats = _formats("".join(lines.take(1)), 4, least=2 if field in "pq" else 3)
    sides = _SIDES.match("".join(lines.peek(1)))
    if sides:
        lines.take(1)
    stored = _columns(lines, formats, (m, n), entries, field, reading)
    if field in "pq":
        reading.note(PATTERN_ONLY)
    A, b = expanded(stored, _SYMMETRIES.get(symmetry, ""), reading), None
    if sides and int(sides[2]):
        shape, count = (m, int(sides[2])), None if sides[1] in "Ff" else int(sides[3] or 0)
        b = _sides(lines, formats, shape, count, field, reading)
        if IMPLIED_POINT in reading.notes and count is None and "X" in sides[0].upper() and m == n:
            for _ in range(1 + ("G" in sides[0].upper())):  # starting guesses come first
                x = _sides(lines, formats, shape, None, field, reading)
            A, b = _as_the_solution_shows(A, b, x, formats, reading)
    _note_the_rest(lines, bool(sides and re.search("(?i)[GX]", sides[0])), reading)
    return [holding(A, "A", "A"), *([] if b is None else [holding(b, "b", "b")])]


def _as_the_solution_shows(
    A: csr_array, b: Array, x: Array, formats: list[Format], reading: Reading
) -> tuple[csr_array, Array]:
    """Some programs write whole numbers under F7.1 and mean them. Their own Ax = b tells."""
    whole_A = (A * 10.0 ** formats[2].decimals).rint()
    whole_b, whole_x = (np.rint(part * 10.0 ** formats[-1].decimals) for part in (b, x))
    if np.allclose(A @ x, b, atol=0) or not np.array_equal(whole_A @ whole_x, whole_b):
        return A, b
    reading.notes.remove(IMPLIED_POINT)
    reading.note(
        "Numbers without a decimal point were read as whole numbers, against their Fortran "
        "format: only so does the file's own solution satisfy Ax = b."
    )
    return whole_A, whole_b


def _note_the_rest(lines: Lines, has_solutions: bool, reading: Reading) -> None:
    first = lines.number + 1
    if has_solutions:
        reading.note("The starting guesses or solutions that the file holds were left out.")
    filled = False
    for line in lines:
        filled |= bool(line.strip())
        if _TYPE.match(line):
            reading.note(f"Further matrices, from line {lines.number - 2} on, were skipped.")
            return
    if filled and not has_solutions:
        reading.note(f"The header does not announce the lines from {first} on, which were skipped.")


def _formats(line: str, number: int, least: int) -> list[Format]:
    written = _PARENTHESES.findall(line)
    if len(written) < least:
        raise InputError(f"Line {number} should give {least} Fortran formats, not {quoted(line)}.")
    return [Format.parse(text, number) for text in written]


def _columns(
    lines: Lines,
    formats: list[Format],
    shape: tuple[int, int],
    entries: int,
    field: str,
    reading: Reading,
) -> csc_array:
    first = lines.number + 1
    starts = formats[0].read(lines, shape[1] + 1, "column pointers", reading)
    wrong = np.diff(starts, prepend=1) < 0
    wrong[0] |= starts[0] != 1
    wrong[-1] |= starts[-1] != entries + 1
    if wrong.any():
        line = first + formats[0].line_of(int(wrong.argmax()))
        raise InputError(f"The column pointers should rise from 1 to {entries + 1} (line {line}).")
    first = lines.number + 1
    rows = formats[1].read(lines, entries, "row indices", reading)
    if (wrong := (rows < 1) | (rows > shape[0])).any():
        raise InputError(
            f"Line {first + formats[1].line_of(int(wrong.argmax()))} has the row index "
            f"{rows[wrong.argmax()]:.0f}, out of the range 1 to {shape[0]}."
        )
    pattern = field in "pq"
    values = (
        np.ones(entries)
        if pattern
        else _values(lines, formats[2], entries, field, "values", reading)
    )
    return from_compressed(starts.astype(int) - 1, rows.astype(int) - 1, values, shape)


def _values(
    lines: Lines, form: Format, count: int, field: str, what: str, reading: Reading
) -> Array:
    if field != "c":
        return form.read(lines, count, what, reading)
    return joined(*form.read(lines, 2 * count, what, reading).reshape(-1, 2).T)


def _sides(
    lines: Lines,
    formats: list[Format],
    shape: tuple[int, int],
    entries: int | None,
    field: str,
    reading: Reading,
) -> MatrixLike:
    """Right-hand sides: sparse with so many entries, or dense. Their format comes last."""
    reading.budget.check_matrix(*shape, shape[0] * shape[1] if entries is None else entries)
    field = "c" if field == "c" else "r"
    if entries is not None:
        return _columns(lines, [*formats[:2], formats[-1]], shape, entries, field, reading)
    values = _values(lines, formats[-1], shape[0] * shape[1], field, "right-hand side", reading)
    return values.reshape(shape, order="F")


def _sides_alone(found: re.Match[str], formats: str, lines: Lines, reading: Reading) -> Item:
    layout, field = found[1].lower(), found[2].lower()
    if layout == "e":
        raise InputError("The file holds right-hand sides only, and those in elemental form.")
    m, k, entries = map(int, found.group(3, 4, 5))
    forms = _formats(formats, 3, least=1 if layout == "d" else 3)
    b = _sides(lines, forms, (m, k), None if layout == "d" else entries, field, reading)
    return holding(b, "b", "b")
