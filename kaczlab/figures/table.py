"""A table: columns, and rows of cells. A `tone` is a class for the stylesheet of a page."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from kaczlab.figures.marks import Stroke

MISSING = "–"


@dataclass(frozen=True)
class Column:
    """Neighbours with one `group` stand under it as a common heading. Cells inherit the `tone`."""

    title: str
    _: KW_ONLY
    left: bool = False
    group: str = ""
    hint: str = ""
    tone: str = ""
    stroke: Stroke | None = None


@dataclass(frozen=True)
class Cell:
    """`value` is the number behind the text, for CSV. `detail` is a small second text.

    `spread` is the text of the least and of the largest of the values that `text` sums up.
    The `best` is bold, or has a star. A `stroke` is shown as a sample of that line.
    """

    text: str
    value: float | None = None
    _: KW_ONLY
    detail: str = ""
    spread: tuple[str, str] | None = None
    best: bool = False
    tone: str = ""
    stroke: Stroke | None = None


@dataclass(frozen=True)
class Row:
    """A row with one cell is the heading of those that follow. `key` names the row to a page."""

    cells: Sequence[Cell | str]
    _: KW_ONLY
    key: str | None = None
    tone: str = ""

    @property
    def filled(self) -> list[Cell]:
        return [cell if isinstance(cell, Cell) else Cell(cell) for cell in self.cells]


@dataclass(frozen=True, eq=False)
class Table:
    """`footer` has sums and the like. A note is whom it is about (or nothing), and its text."""

    columns: Sequence[Column]
    rows: Sequence[Row]
    _: KW_ONLY
    footer: Sequence[Row] = ()
    caption: str = ""
    notes: Sequence[tuple[str, str]] = ()

    def is_heading(self, row: Row) -> bool:
        return len(row.cells) == 1 < len(self.columns)

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each common heading and how many columns it spans; empty if there is none."""
        spans: list[tuple[str, int]] = []
        for column in self.columns:
            joins = spans and column.group and spans[-1][0] == column.group
            spans.append((column.group, spans.pop()[1] + 1 if joins else 1))
        return spans if any(group for group, _ in spans) else []

    @property
    def note_lines(self) -> list[str]:
        return [f"{who}: {text}" if who else text for who, text in self.notes]
