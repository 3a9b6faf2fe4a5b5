"""Tables for a terminal. They are padded by hand, since wrapped numbers cannot be read."""

from collections.abc import Iterable, Sequence

from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import COLUMNS, TIME, remarks, rows


def results_text(race: Comparison) -> str:
    table, lines = rows(race), [["method", "status", *COLUMNS]]
    for row in table:
        lines.append([row.label + " ★" * row.fastest, row.status, *row.cells])
        if any(row.ranges):
            spans = [span.split(" to ") if span else ["", ""] for span in row.ranges]
            lines.append(["", "least", *(least for least, _ in spans)])
            lines.append(["", "largest", *(largest for _, largest in spans)])
    legend = f"★ fastest. The time is {TIME}, and includes tuning and AAᵀ."
    starred = any(row.fastest for row in table)
    return "\n\n".join([aligned(lines, 2), *[legend] * starred, *remark_lines(remarks(race))])


def remark_lines(said: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{who}: {text}" for who, text in said]


def aligned(lines: Sequence[Sequence[str]], left: int) -> str:
    """The first line is the head. The first `left` columns are aligned left, the rest right."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    layout = "  ".join(f"{{:{'<' if k < left else '>'}{width}}}" for k, width in enumerate(widths))
    head, *body = (layout.format(*line) for line in lines)
    return "\n".join([head, "─" * len(head), *(line.rstrip() for line in body)])
