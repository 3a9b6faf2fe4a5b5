"""What Octave, MATLAB and R print for a matrix: columns in lots, a common factor, or entries."""

import re

import numpy as np
from scipy.sparse import coo_array

from kaczlab.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading, holding
from kaczlab.problems.readers.core.numbers import finite
from kaczlab.problems.readers.core.rows import Rows, check_length, values, words
from kaczlab.problems.readers.core.text import Lines, quoted

_NAME = re.compile(r"\s*+[^\W\d][\w.]*\s*=\s*")
_REMARK = re.compile(
    r"\s*+(?:(?:>>?|octave:\d+>).*|\w+ Matrix|\d+[×x]\d+ [\w ]+|Coords\s+Values)?\s*"
)
_FACTOR = re.compile(r"\s*+(\d\.\d+e[+-]\d+)\s*+\*?\s*+")
_COLUMNS = re.compile(r"\s*+Columns? (\d{1,9})(?: (?:through|and|to) \d+)?:?\s*$")
_R_ROW = re.compile(r"^\s*+\[\d+,\]")
_R_VECTOR = re.compile(r"\s*+\[\d+\](?=\s+\S)")
_OCTAVE_SPARSE = re.compile(
    r"\s*+Compressed Column Sparse \(rows = (\d+), cols = (\d+), nnz = (\d+)"
)
_MARKS = (_COLUMNS, _R_ROW, _R_VECTOR, _OCTAVE_SPARSE)
_ENTRY = re.compile(r"\s*+\((\d{1,18}), ?(\d{1,18})\)\s+(?:->)?(.*)")


def recognises(head: list[str]) -> bool:
    if any(_NAME.fullmatch(line) or (_FACTOR.fullmatch(line) and "*" in line) for line in head):
        return not any(re.match(r"[-+.\d\s]+[,;]", line) for line in head)  # then it was typed
    return any(mark.match(line) for line in head for mark in _MARKS)


def read(lines: Lines, reading: Reading) -> list[Item]:
    lots, factor = [Rows(reading.limits)], 1.0
    for line in lines:
        check_length(line, reading.limits)
        begun = lots[0].height > 0
        if _NAME.fullmatch(line) and begun:
            raise InputError(f"Line {lines.number} begins a second matrix; give one at a time.")
        if _NAME.fullmatch(line) or _REMARK.fullmatch(line):
            continue
        if size := _OCTAVE_SPARSE.match(line):
            return [holding(_sparse(lines, *map(int, size.groups()), reading=reading))]
        if not begun and (found := _factor(line, lines)):
            factor = found
            reading.note(f"Every entry was multiplied by the common factor {factor:g}.")
        elif heading := _COLUMNS.fullmatch(line):
            _begin_lot(lots, int(heading[1]), lines.number, reading)
        elif "".join(lines.peek(1)).lstrip().startswith("[1,]") and not _R_ROW.match(line):
            _begin_lot(lots, None, lines.number, reading)
        else:
            _add(lots[-1], line, lines.number)
    return [holding(factor * _side_by_side(lots, lines.number, reading))]


def _add(lot: Rows, line: str, number: int) -> None:
    if label := _R_VECTOR.match(line):
        for value in values(words(line[label.end() :]), number):
            lot.add([value], number)
    else:
        lot.add(values(words(_R_ROW.sub("", line, count=1)), number), number)


def _factor(line: str, lines: Lines) -> float | None:
    """MATLAB writes 1.0e+03 *. Octave may leave the star out, but a blank line follows."""
    if not (found := _FACTOR.fullmatch(line)):
        return None
    following = [bool(text.strip()) for text in lines.peek(2)]
    return float(found[1]) if "*" in line or following == [False, True] else None


def _begin_lot(lots: list[Rows], first: int | None, line: int, reading: Reading) -> None:
    so_far = sum(lot.width for lot in lots)
    reading.limits.check_matrix(lots[0].height, so_far, sum(lot.height * lot.width for lot in lots))
    if first not in (None, so_far + 1):
        raise InputError(f"Line {line} goes on with column {first}, where {so_far + 1} is due.")
    if so_far:
        lots.append(Rows(reading.limits))


def _side_by_side(lots: list[Rows], line: int, reading: Reading) -> Array:
    if len({lot.height for lot in lots}) > 1:
        raise InputError(f"The text ends at line {line} with some columns shorter than others.")
    width = sum(lot.width for lot in lots)
    reading.limits.check_matrix(lots[0].height, width, lots[0].height * width)
    return np.hstack([lot.matrix() for lot in lots])


def _sparse(lines: Lines, m: int, n: int, count: int, *, reading: Reading) -> coo_array:
    reading.limits.check_matrix(m, n, count)
    rows, cols, entries = [], [], []
    for line in filter(str.strip, lines):
        found = _ENTRY.fullmatch(line)
        if not found or not (1 <= int(found[1]) <= m and 1 <= int(found[2]) <= n):
            raise InputError(f"Line {lines.number} has {quoted(line)}, not an entry of the matrix.")
        rows.append(int(found[1]) - 1)
        cols.append(int(found[2]) - 1)
        entries.append(finite(found[3].strip(), lines.number))
        if len(entries) > count:
            break
    if len(entries) != count:
        raise InputError(f"By line {lines.number} there are {len(entries)} entries, not {count}.")
    return coo_array((entries, (rows, cols)), shape=(m, n))
