"""CSV that a spreadsheet opens without running anything."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from math import isnan
from typing import Any

from kaczlab.figures.table import MISSING, Cell, Table

_FORMULA_SIGNS = ("=", "+", "-", "@")


def table_csv(table: Table) -> str:
    """A cell gives its value, if it has one. Headings between the rows become a first column."""
    grouped = any(map(table.is_heading, table.rows))
    titles = [", ".join(filter(None, [column.group, column.title])) for column in table.columns]
    lines: list[list[object]] = [[*["group"] * grouped, *titles]]
    heading = ""
    for row in table.rows:
        if table.is_heading(row):
            heading = row.filled[0].text
        else:
            lines.append([*[heading] * grouped, *map(_content, row.filled)])
    return _written(lines)


def csv_text(records: Iterable[Mapping[str, Any]]) -> str:
    """The records' keys are the header. None and NaN leave their cell empty."""
    table = list(records)
    header = list(dict.fromkeys(name for record in table for name in record))
    return _written([header, *([record.get(name) for name in header] for record in table)])


def _content(cell: Cell) -> object:
    if cell.value is None:
        return None if cell.text == MISSING else cell.text
    return int(cell.value) if float(cell.value).is_integer() else cell.value


def _written(lines: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_safe, line) for line in lines)
    return text.getvalue()


def _safe(value: object) -> object:
    if isinstance(value, tuple):  # notes
        return _safe(" ".join(value))
    if isinstance(value, str):
        # A spreadsheet may take a semicolon or a control character for the end of the cell.
        text = "".join(c if c.isprintable() else " " for c in value).replace(";", ",")
        return f"'{text}" if text.lstrip(' "').startswith(_FORMULA_SIGNS) else text
    return None if isinstance(value, float) and isnan(value) else value
