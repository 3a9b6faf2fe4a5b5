"""The text that Octave's `save` writes unless told otherwise, whatever the file is called."""

import re

import numpy as np
from scipy.sparse import diags_array

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import (
    Item,
    Reading,
    holding,
    no_matrix,
    too_many_dimensions,
)
from kaczlab.problems.readers.core.numbers import finite, joined, plain_rows, whole_numbers
from kaczlab.problems.readers.core.sparse import from_triplets
from kaczlab.problems.readers.core.text import Lines, counted, quoted

_KEY = re.compile(r"[#%] (name|type|rows|columns|nnz|ndims): (.*)")
_NUMERIC = re.compile(
    r"(global )?((sparse|float|complex|bool|diagonal|u?int\d+) )*(matrix|scalar)"
    r"|(double_)?range|bool"
)
_CONTAINERS = ("struct", "scalar struct", "cell")
_PAIRS = str.maketrans("(,)", "   ")  # a complex number is written (re,im)


def recognises(head: list[str]) -> bool:
    keys = [found[1] for found in map(_KEY.match, head) if found]
    return keys[:2] == ["name", "type"]


def read(lines: Lines, reading: Reading) -> list[Item]:
    """The fields of a struct and the elements of a cell array are listed like variables."""
    keys: dict[str, str] = {}
    items = []
    while upcoming := lines.peek(1):
        complete = "columns" in keys or _is_data(upcoming[0])  # a matrix of zeros may have no data
        if complete and _NUMERIC.fullmatch(keys.get("type", "")):
            items.append(_item(lines, keys, reading))
            reading.budget.hold()
            keys = {}
        elif found := _KEY.match(lines.take(1)[0]):
            keys = ({} if found[1] == "name" else keys) | {found[1]: found[2].strip()}
            kind = found[2].strip()
            if found[1] == "type" and not (_NUMERIC.fullmatch(kind) or kind in _CONTAINERS):
                what = "text" if "string" in kind else f"of the type {quoted(kind)}"
                items.append(no_matrix(keys.get("name", ""), what))
    return items


def _item(lines: Lines, keys: dict[str, str], reading: Reading) -> Item:
    name = keys.get("name", "")
    if "ndims" in keys and len(shape := whole_numbers(lines.peek(1)[0]) or ()) > 2:
        return too_many_dimensions(name, tuple(shape))
    A, single = _matrix(lines, keys, reading), "c8" if "complex" in keys["type"] else "f4"
    return holding(A.astype(single) if "float" in keys["type"] else A, name)


def _is_data(line: str) -> bool:
    return line.strip()[:1] not in ("", "#", "%")


def _matrix(lines: Lines, keys: dict[str, str], reading: Reading) -> MatrixLike:
    kind = keys["type"].split()
    parts = 2 if "complex" in kind else 1
    if kind[-1] in ("scalar", "bool"):
        return _values(_rows(lines, 1, parts), parts)
    if kind[-1].endswith("range"):
        start, end, step = _rows(lines, 1, 3)[0]
        count = max(0, int((end - start) / step + 1e-10) + 1) if step else 0
        reading.budget.check_matrix(1, count, count)
        return (start + step * np.arange(count))[None]
    listed = "ndims" in keys  # then the size comes first, and the entries one to a line
    needed = ["name", *([] if listed else ["rows", "columns"]), *["nnz"] * ("sparse" in kind)]
    if lacking := [key for key in needed if key not in keys]:
        raise InputError(f"The header that ends at line {lines.number} lacks “# {lacking[0]}:”.")
    shape = whole_numbers(lines.take(1)[0] if listed else f"{keys['rows']} {keys['columns']}")
    if shape is None or len(shape) != 2:
        raise InputError(f"The header that ends at line {lines.number} does not give a size.")
    m, n = shape
    count = int(keys["nnz"]) if "sparse" in kind else min(m, n) if "diagonal" in kind else m * n
    reading.budget.check_matrix(m, n, count)
    if "sparse" in kind:
        table = _rows(lines, count, 2 + parts)
        return from_triplets(table[:, :2], _values(table[:, 2:], parts).ravel(), reading, (m, n), 1)
    if "diagonal" in kind:
        return diags_array(_values(_rows(lines, count, parts), parts).ravel(), shape=(m, n))
    if listed:
        return _values(_rows(lines, count, parts), parts).reshape((m, n), order="F")
    return _values(_rows(lines, m, n * parts), parts)


def _values(table: Array, parts: int) -> Array:
    return joined(table[:, ::2], table[:, 1::2]) if parts == 2 else table


def _rows(lines: Lines, count: int, width: int) -> Array:
    blocks, step = [np.empty((0, width))], 1 + 20_000 // max(width, 1)
    for done in range(0, count, step):
        first, wanted = lines.number + 1, min(step, count - done)
        block = [line.translate(_PAIRS) for line in lines.take(wanted)]
        if len(block) < wanted:
            raise InputError(f"The file is cut short at line {lines.number}.")
        rows = plain_rows(block, width)
        if rows is None or len(rows) < wanted:
            rows = np.array([_row(line, at, width) for at, line in enumerate(block, first)])
        blocks.append(rows)
    return np.vstack(blocks)


def _row(line: str, number: int, width: int) -> list[complex]:
    words = line.split()
    if len(words) != width:
        raise InputError(f"Line {number} has {counted(len(words), 'number')} in place of {width}.")
    return [finite(word, number) for word in words]
