"""The text of LIBSVM and SVMlight: a line has its entry of b, then column:value for its row."""

import re
from array import array

import numpy as np

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading, holding
from kaczlab.problems.readers.core.rows import values
from kaczlab.problems.readers.core.sparse import from_triplets
from kaczlab.problems.readers.core.text import Lines, quoted

_OPENING = re.compile(
    r"\s*+[-+.\deE]++(?:\s++qid:\d++)?(?:\s++(?:0|[1-9]\d*+):[-+.\deE]++(?!:))++(?:\s*$|\s+#|\s+\d+:?$)"
)
_PAIR = re.compile(r"(\d{1,15}):([^:ijIJ]+)")


def recognises(head: list[str]) -> bool:
    """A row of zeros has its entry of b alone."""
    lines = [line for line in head if len(line.partition("#")[0].split()) > 1]
    return bool(lines and _OPENING.match(lines[0]))


def read(lines: Lines, reading: Reading) -> list[Item]:
    b, rows, cols, entries = array("d"), array("q"), array("q"), array("d")
    for line in lines:
        text = re.sub(r"\sqid:\d+", "", line.partition("#")[0])
        if text != line:
            reading.note("Comments and query numbers were skipped.")
        if not (words := text.split()):
            continue
        pairs = [_PAIR.fullmatch(word) for word in [f"0:{words[0]}", *words[1:]]]
        if None in pairs:
            word = quoted(words[pairs.index(None)])
            raise InputError(f"Line {lines.number} has {word}, where LIBSVM has column:value.")
        label, *numbers = values([pair[2] for pair in pairs if pair], lines.number)
        rows.extend([len(b)] * len(numbers))
        cols.extend(int(pair[1]) for pair in pairs[1:] if pair)
        entries.extend(number.real for number in numbers)
        b.append(label.real)
        reading.budget.check_matrix(len(b), 0, len(entries))
    first = int(0 not in cols)
    shape = len(b), max(cols) + 1 - first
    reading.note(
        f"This was read as LIBSVM's format, with the labels as b and columns counted from {first}."
    )
    positions = np.column_stack([rows, np.array(cols) - first])
    A = from_triplets(positions, np.array(entries), reading, shape, 0)
    return [holding(A, "A", "A"), holding(np.array(b), "b", "b")]
