"""What Octave, MATLAB and R print for a matrix: columns in lots, a common factor, or entries."""

import re

import numpy as np
from scipy.sparse import coo_array

from kaczlab.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.readers.item import Item, Reading, holding
from kaczlab.problems.readers.numbers import finite
from kaczlab.problems.readers.rows import Rows, check_length, values, words
from kaczlab.problems.readers.text import Lines, quoted

_NAME = re.compile(r"\s*[^\W\d][\w.]*\s*=\s*")
_REMARK = re.compile(
    r"\s*(?:(?:>>?|octave:\d+>).*|\w+ Matrix|\d+[×x]\d+ [\w ]+|Coords\s+Values)?\s*"
)
_FACTOR = re.compile(r"\s*(\d\.\d+e[+-]\d+)\s*\*?\s*")
_COLUMNS = re.compile(
    r"\s*(?:Columns? (\d{1,9})(?: (?:through|and|to) (\d{1,9}))?:?\s*$|\[,(\d{1,9})\])"
)
_R_ROW = re.compile(r"\s*\[\d+,\]")
_R_VECTOR = re.compile(r"\s*\[\d+\](?=\s+\S)")
_OCTAVE_SPARSE = re.compile(
    r"\s*Compressed Column Sparse \(rows = (\d+), cols = (\d+), nnz = (\d+)"
)
_ENTRY = re.compile(r"\s*\((\d{1,18}), ?(\d{1,18})\)\s+(?:->)?(.*)")


def recognises(head: list[str]) -> bool:
    if any(re.match(r"\s*(\w+\s*=\s*)?\[\s*[^\s,]+[\s,]+[^\]\s]|\s*\[\[", line) for line in head):
        return False
    tests = (_NAME.fullmatch, _COLUMNS.match, _R_VECTOR.match, _OCTAVE_SPARSE.match)
    factors = [line for line in head if _FACTOR.fullmatch(line) and "*" in line]
    return bool(factors) or any(test(line) for line in head for test in tests)


def read(lines: Lines, reading: Reading) -> list[Item]:
    lots, factor = [Rows(reading.limits)], 1.0
    for line in lines:
        check_length(line, reading.limits)
        begun = len(lots) > 1 or lots[0].height > 0
        if _NAME.fullmatch(line) and begun:
            raise InputError(f"Line {lines.number} begins a second matrix; give one at a time.")
        if _NAME.fullmatch(line) or _REMARK.fullmatch(line):
            continue
        if size := _OCTAVE_SPARSE.match(line):
            return [holding(_sparse(lines, *map(int, size.groups()), reading=reading))]
        if not begun and (found := _factor(line, lines)):
            factor = found
            reading.note(f"Every entry was multiplied by the common factor {factor:g}.")
        elif heading := _COLUMNS.match(line):
            _begin_lot(lots, int(heading[1] or heading[3]), lines.number, reading)
        elif label := _R_VECTOR.match(line):
            for value in values(words(line[label.end() :]), lines.number):
                lots[-1].add([value], lines.number)
        else:
            lots[-1].add(values(words(_R_ROW.sub("", line, count=1)), lines.number), lines.number)
    return [holding(factor * _side_by_side(lots, lines.number, reading))]


def _factor(line: str, lines: Lines) -> float | None:
    """MATLAB writes 1.0e+03 *. Octave may leave the star out, but a blank line follows."""
    if not (found := _FACTOR.fullmatch(line)):
        return None
    following = [bool(text.strip()) for text in lines.peek(2)]
    return float(found[1]) if "*" in line or following == [False, True] else None


def _begin_lot(lots: list[Rows], first: int, line: int, reading: Reading) -> None:
    so_far = sum(lot.width for lot in lots)
    reading.limits.check_matrix(lots[0].height, so_far, sum(lot.height * lot.width for lot in lots))
    if first != so_far + 1:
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
