"""A program: a workbook on standard input, and its sheets as lines of JSON on standard output.

calamine takes memory for the whole rectangle between a sheet's outermost cells, and ends its
process if it gets none. So it runs in a process of its own, which imports nothing of Kaczlab.
"""

import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, PasswordError

_BYTES_PER_CELL, _BYTES_BESIDES = 200, 500_000_000


def main(most_cells: float) -> None:
    data = sys.stdin.buffer.read()
    with suppress(ImportError, ValueError, OSError, OverflowError):  # not on every system
        import resource

        most = int(min(_BYTES_PER_CELL * most_cells, 1000 * len(data) + 1e9) + _BYTES_BESIDES)
        resource.setrlimit(resource.RLIMIT_DATA, (most, most))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        sys.exit("password")
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        rows = sheet.to_python() if sheet.height * sheet.width <= most_cells else []
        print(json.dumps([name, sheet.start, sheet.height * sheet.width, rows], default=str))


if __name__ == "__main__":
    main(float(sys.argv[1]))
