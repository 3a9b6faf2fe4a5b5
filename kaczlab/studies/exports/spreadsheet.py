"""CSV that a spreadsheet opens without running anything."""

import csv
import io
from collections.abc import Iterable, Mapping
from math import isnan
from typing import Any

_FORMULA_SIGNS = ("=", "+", "-", "@")


def csv_text(records: Iterable[Mapping[str, Any]]) -> str:
    """The records' keys are the header. None and NaN leave their cell empty."""
    table, text = list(records), io.StringIO()
    header = list(dict.fromkeys(name for record in table for name in record))
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_cell(record.get(name)) for name in header] for record in table)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, tuple):  # notes
        return _cell(" ".join(value))
    if isinstance(value, str):
        # A spreadsheet may take a semicolon or a control character for the end of the cell.
        text = "".join(c if c.isprintable() else " " for c in value).replace(";", ",")
        return f"'{text}" if text.lstrip(' "').startswith(_FORMULA_SIGNS) else text
    return None if isinstance(value, float) and isnan(value) else value
