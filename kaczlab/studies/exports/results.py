"""The results of a comparison as a table, with the columns of the paper's."""

from kaczlab.figures import Cell, Column, Label, Row, Table
from kaczlab.studies import comparison_text
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import COLUMNS, TIME, remarks
from kaczlab.studies.formatting import small
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

TIME_NOTE = f"The time is {TIME}, and includes tuning and AAᵀ."
# A narrow page leaves out the "minor" columns, and then the "setting" ones.
_TONES = {"ω": "setting", "ℓmax": "setting", "tuning time": "minor", "AAᵀ time": "minor"}


def results_table(race: Comparison, pinned: Comparison | None = None, caption: str = "") -> Table:
    """A row's key is its method's name. The rows of the pinned race have none."""
    columns = [
        Column("method", left=True),
        Column("status", left=True, tone="status"),
        *(Column(name, hint=hint, tone=_TONES.get(name, "")) for name, hint in COLUMNS.items()),
    ]
    rows = list(map(_row, comparison_text.rows(race, pinned)))
    return Table(columns, rows, caption=caption, notes=remarks(race))


def latest_residuals(race: Comparison) -> str:
    """For a line of progress."""
    started = (trace for trace in race.traces if len(trace.steps))
    return " · ".join(f"{LABELS[one.method]} {small(one.steps['residual'][-1])}" for one in started)


def _row(line: comparison_text.Row) -> Row:
    figures = (
        Cell(text, _value(text), spread=_spread(span), best=line.fastest and name == "time")
        for name, text, span in zip(COLUMNS, line.cells, line.ranges, strict=True)
    )
    method = Cell(
        Label(LABELS[line.method], " (pinned)" * line.pinned), stroke=style_of(line.method)
    )
    status = Cell(line.status, detail="★ fastest" * line.fastest)
    tone = "muted" if line.pinned else "best" if line.fastest else ""
    return Row([method, status, *figures], key=None if line.pinned else line.method, tone=tone)


def _value(text: str) -> float | None:
    """The number as it is shown, with a time in seconds."""
    number, _, unit = text.replace(",", "").partition(" ")
    return float(number + "e-3" * (unit == "ms")) if number[:1].isdigit() else None


def _spread(span: str) -> tuple[str, str] | None:
    least, _, largest = span.partition(" to ")
    return (least, largest) if span else None
