"""A sparse matrix as MATLAB, Octave and SciPy print it: (row, column) before each value."""

import re

import numpy as np
from scipy.sparse import csr_array

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Reading
from kaczlab.problems.readers.core.numbers import finite
from kaczlab.problems.readers.core.sparse import from_triplets
from kaczlab.problems.readers.core.text import quoted

_INDEX = r"(?:np\.int\d+\()?(\d{1,15})(?:\)(?=[,)]))?"
ENTRY = re.compile(rf"\s*+\( *{_INDEX}, *{_INDEX}\)(?:\s*+(?:->|=|:)|\s)\s*+(?!\(\S+,)(?=\S)")
HEADING = re.compile(
    r"\s*+(?:Compressed Column Sparse \(rows|<.{0,40}sparse (?:matrix|array) of|All zero sparse"
    r"|with \d+ stored elements|Coords\s+Values|\d+[×x]\d+ sparse \w+ (?:matrix|array))"
)
_SHAPE = re.compile(
    r"(?:rows = |shape \(|^\s*<?|sparse: )(\d{1,18})(?:, cols = |, |[×x]|-by-)(\d{1,18})"
)
_COUNT = re.compile(r"nnz = (\d{1,18})|(\d{1,18}) (?:stored elements|nonzero)")
_SCIPYS = re.compile(
    r"\s*<|\s*Coords|.*np\.int|\s*\(\d+, \d+\)\t|  \(\d+, \d+\) +[^-\s]|  \(\d+, \d+\) +-[^>]"
)


def listed(lines: list[tuple[int, str]], reading: Reading) -> csr_array:
    """The matrix in these lines, each of which comes with its number."""
    shape = count = None
    positions, entries = [], []
    for number, line in lines:
        if ENTRY.match(line):
            parts = ENTRY.split(line)[1:]
            for row, col, value in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
                positions.append((int(row), int(col)))
                entries.append(finite(value.strip().rstrip(",;"), number))
        elif HEADING.match(line):
            if size := _SHAPE.search(line):
                shape = int(size[1]), int(size[2])
            if stored := _COUNT.search(line):
                count = int(stored[1] or stored[2])
            reading.budget.check_matrix(*(shape or (0, 0)), count or 0)
        elif line.split() == [":", ":"]:
            finite("…", number)
        elif line.strip():
            raise InputError(f"Line {number} has {quoted(line)}, not an entry of the matrix.")
    if count not in (None, len(entries)):
        raise InputError(
            f"The text lists {len(entries):,} of the {count:,} entries; save the matrix to a file."
        )
    first = None
    if any(_SCIPYS.match(line) for _, line in lines[:3]):
        first = 0
        reading.note("This was read as SciPy prints a sparse matrix, with indices counted from 0.")
    return from_triplets(np.reshape(positions, (-1, 2)), np.array(entries), reading, shape, first)
