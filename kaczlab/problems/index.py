"""The collection's index, ssstats.csv: a count, a date, and then a line for each matrix."""

import csv
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from kaczlab.errors import InputError


@dataclass(frozen=True)
class Record:
    """`name` is GROUP/NAME."""

    name: str
    rows: int
    cols: int
    nonzeros: int
    is_real: bool
    kind: str


def read_index(path: Path) -> tuple[Record, ...]:
    status = path.stat()
    return _parsed(path, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=2)
def _parsed(path: Path, *_version: int) -> tuple[Record, ...]:
    try:
        count, _, *lines = path.read_text("utf-8-sig", "replace").splitlines()
        records = tuple(_record(*row) for row in csv.reader(lines) if row)
        if len(records) == int(count):
            return records
    except (ValueError, TypeError, IndexError, csv.Error):
        pass
    raise InputError("The collection's index is damaged or cut short.")


def _record(group: str, name: str, rows: str, cols: str, nonzeros: str, *rest: str) -> Record:
    return Record(f"{group}/{name}", int(rows), int(cols), int(nonzeros), rest[0] == "1", rest[6])
