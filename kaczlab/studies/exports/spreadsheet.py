"""CSV that a spreadsheet opens without running anything."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from math import isnan
from typing import Any

from kaczlab.studies.comparison import Comparison

_FORMULA_SIGNS = ("=", "+", "-", "@")


def csv_text(records: Iterable[Mapping[str, Any]]) -> str:
    """The records' keys are the header. None and NaN leave their cell empty."""
    table, text = list(records), io.StringIO()
    header = list(dict.fromkeys(name for record in table for name in record))
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_cell(record.get(name)) for name in header] for record in table)
    return text.getvalue()


def histories(race: Comparison) -> Iterator[dict[str, Any]]:
    """A record for each outer step. The last three figures exist where x was formed."""
    for trace in race.traces:
        samples = {sample["outer"]: sample for sample in trace.samples}
        for step in trace.steps:
            sample = samples.get(step["outer"])
            yield {
                "matrix": race.summary.name,
                "method": trace.method,
                "outer": int(step["outer"]),
                "inner": int(step["inner"]),
                **{name: float(step[name]) for name in ("operations", "seconds", "residual")},
                **{
                    header: None if sample is None else float(sample[name])
                    for header, name in _SAMPLED.items()
                },
            }


_SAMPLED = {"true_residual": "residual", "error": "error", "normal_residual": "normal"}


def _cell(value: object) -> object:
    if isinstance(value, str):
        # A spreadsheet may take a semicolon or a control character for the end of the cell.
        text = "".join(c if c.isprintable() else " " for c in value).replace(";", ",")
        return f"'{text}" if text.lstrip(' "').startswith(_FORMULA_SIGNS) else text
    return None if isinstance(value, float) and isnan(value) else value
