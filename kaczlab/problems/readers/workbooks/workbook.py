"""From a workbook's sheets to its matrices and vectors."""

import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading, holding, no_matrix
from kaczlab.problems.readers.core.streams import Stream, seekable
from kaczlab.problems.readers.core.text import Lines, plain, quoted
from kaczlab.problems.readers.tables import table
from kaczlab.problems.readers.tables.triplets import item_of
from kaczlab.problems.readers.workbooks.blocks import Block, Sheet, address, blocks_of
from kaczlab.problems.readers.workbooks.formulas import NO_VALUE, hidden_faults

_MARGINS = 100_000  # cells that a sheet may have beyond the limit on entries
_MOST_BLOCKS = 200
_NOTHING = {"", "=", "|"}  # what may stand between A and b


def read(stream: Stream, reading: Reading, archive: zipfile.ZipFile | None = None) -> list[Item]:
    stream = seekable(stream)
    stream.seek(0)
    sheets = list(_sheets(stream.read(), reading))
    faults = hidden_faults(archive) if archive else {}
    items: list[Item] = []
    for name, sheet, unseen in sheets:
        for (row, column), fault in faults.get(name, {}).items():
            sheet.setdefault(row, {})[column] = fault
        ordered = {at: dict(sorted(row.items())) for at, row in sorted(sheet.items())}
        place = f"sheet {quoted(name)}" if sum(bool(cells) for _, cells, _ in sheets) > 1 else ""
        items += _items(name, ordered, [] if name in faults else unseen, place, reading)
    return _with_side(items)


def _sheets(data: bytes, reading: Reading) -> Iterator[tuple[str, Sheet, list[str]]]:
    """Each sheet's name, its cells as text, and which of its outer corners show nothing."""
    most = reading.budget.limits.entries + _MARGINS
    program = [sys.executable, str(Path(__file__).with_name("cells.py")), str(most)]
    done = subprocess.run(program, input=data, capture_output=True, check=False)
    if done.returncode:
        raise InputError(_cause(done.stderr))
    for line in done.stdout.splitlines():
        name, start, size, rows = json.loads(line)
        reading.budget.check_matrix(0, 0, size if size > most else 0)
        top, left = start or (0, 0)
        texts = [[_text(value) for value in row] for row in rows]
        sheet = {
            at: {column: cell for column, cell in enumerate(row, left) if cell not in _NOTHING}
            for at, row in enumerate(texts, top)
            if set(row) - _NOTHING
        }
        edges = [
            f"row {top + at + 1}" for at in {0, len(texts) - 1} if texts and not any(texts[at])
        ]
        for at in {0, len(texts[0]) - 1} if texts else ():
            if not any(row[at] for row in texts):
                edges.append(f"column {address(0, left + at)[:-1]}")
        yield name, sheet, edges


def _cause(complaint: bytes) -> str:
    if b"No module named" in complaint:
        return "Workbooks are read by python-calamine, which is not installed."
    if b"password" in complaint:
        return "The workbook is locked by a password; save it without one."
    if re.search(rb"(?i)memory|capacity overflow|exceed", complaint):
        return "The workbook has cells too far apart to be read; delete those outside the table."
    return "The file is a damaged spreadsheet, or another office document; save the sheet as CSV."


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(plain(str(value)).split())


def _items(name: str, sheet: Sheet, unseen: list[str], place: str, reading: Reading) -> list[Item]:
    """The largest block without a label has the sheet's name, unless one is labelled A."""
    blocks = list(blocks_of(sheet)) if sheet else []
    tables = [block for block in blocks if not block.is_remark]
    if not tables:
        words = no_matrix(name, "a sheet without a table")
        return [words if any(block.numbers for block in blocks) else replace(words, role="text")]
    if len(tables) > _MOST_BLOCKS:
        raise InputError(f"The sheet {quoted(name)} has more than {_MOST_BLOCKS} blocks of cells.")
    notes = [f"Its {edge} holds only errors or empty text, and was skipped." for edge in unseen]
    notes += [
        f"The text at {block.corner} was skipped: {quoted(block.first_cell)}."
        for block in blocks[:_MOST_BLOCKS]
        if block not in tables
    ]
    main = next((block for block in tables if block.label == "A"), None)
    main = main or max(
        tables, key=lambda block: (not block.label, sum(map(len, block.rows.values())))
    )
    items = []
    for block in tables:
        own = (
            name
            if block is main and block.label != "b"
            else f"{name}.{block.label or block.corner}"
        )
        items += reading.apart(own, partial(_block, block, own, notes), place)
    return items


def _block(block: Block, name: str, notes: list[str], reading: Reading) -> list[Item]:
    first, last = min(block.rows), max(block.rows)
    for at, row in block.rows.items():
        for column, cell in row.items():
            if cell == NO_VALUE:
                raise InputError(
                    f"Cell {address(at, column)} has a formula whose value was never computed; "
                    "open the workbook in a spreadsheet program, and save it again."
                )
    width = max(map(max, block.rows.values())) + 1
    lines = [_line(block.rows.get(at, {}), width) for at in range(first, last + 1)]
    if block.label and first == last:  # a single row has no header to show that it has a name
        lines = [_line(dict(list(block.rows[first].items())[1:]), width)]
    try:
        found = table.parsed(Lines.of(lines, first + 1), reading)
        at_b = table.column_of_b(found)
        b = [] if at_b is None else [holding(found.values[:, at_b], f"{name}.b")]
        if at_b is not None:
            reading.note(
                f"The column {quoted(found.names[at_b])} was taken as the right-hand side."
            )
            found = replace(found, values=np.delete(found.values, at_b, axis=1), names=[])
        A = item_of(found, reading)
    except InputError as error:
        error.args = (_in_rows(str(error)),)
        raise
    if gaps := [at + 1 for at in range(found.first_line, last) if at not in block.rows]:
        reading.note(f"Rows that show nothing were skipped, the first being row {gaps[0]}.")
    reading.notes[:] = [*map(_in_rows, reading.notes), *notes]
    return [A, *b]


def _line(row: dict[int, str], width: int) -> str:
    """Tab-separated. Quotes keep text in one cell, and from being taken for a comment."""
    cells = (row.get(column, "") for column in range(width))
    quote = re.compile(r'[ ,;|"#%]|^//').search
    return "\t".join('"' + cell.replace('"', '""') + '"' if quote(cell) else cell for cell in cells)


def _in_rows(sentence: str) -> str:
    sentence = sentence.replace('“"', "“").replace('"”', "”")
    return re.sub(r"^Line (?=\d)", "Row ", re.sub(r"\bline (?=\d)", "row ", sentence))


def _with_side(items: list[Item]) -> list[Item]:
    """Nobody calls a sheet b: one vector beside one matrix is its right-hand side, if it fits."""
    matrices = [item for item in items if min(item.shape) > 1]
    vectors = [item for item in items if 1 in item.shape and item.shape != (1, 1)]
    vectors = [item for item in vectors if not re.search(r"(?i)(^|[. ])(x|solution)$", item.name)]
    if len(matrices) != 1 or len(vectors) != 1:
        return items
    above = items.index(vectors[0]) < items.index(matrices[0])
    if above and vectors[0].name.startswith(f"{matrices[0].name}."):  # settings, more likely
        return items
    return [replace(item, role="b") if item is vectors[0] else item for item in items]
