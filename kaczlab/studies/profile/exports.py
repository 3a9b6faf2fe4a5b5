"""A profile's table as text, CSV, LaTeX and HTML."""

from html import escape
from math import inf
from typing import Any

from kaczlab.studies.exports import html, latex
from kaczlab.studies.exports.spreadsheet import csv_text
from kaczlab.studies.exports.text import aligned, remark_lines
from kaczlab.studies.methods import LABELS
from kaczlab.studies.profile.study import Entry, Profile
from kaczlab.studies.profile.table import (
    FAILED,
    LEVELS,
    Cell,
    caption,
    cells,
    facts,
    remarks,
    spelled,
    totals,
)

FACTS = "matrix", "size", "density of AAᵀ"


def table_text(profile: Profile, cost: str) -> str:
    lines = [[*FACTS, *(LABELS[method] for method in profile.methods)]]
    for entry in profile.entries:
        row = cells(profile, entry, cost)
        lines.append([entry.name, *facts(entry), *(_starred(cell) for cell in row)])
        if any(cell.spread for cell in row):
            lines.append(["", "", "over the seeds", *(spread_text(cell, cost) for cell in row)])
    lines += [["", "", name, *texts] for name, texts in totals(profile, cost).items()]
    said = remark_lines(remarks(profile, cost))
    return "\n\n".join([f"{caption(profile, cost)} ★ is the best.", aligned(lines, 1), *said])


def table_csv(profile: Profile, cost: str) -> str:
    """A line for each matrix and method. A failure has the ratio inf, and no cost."""
    return csv_text(
        _record(entry, cell, cost)
        for entry in profile.entries
        for cell in cells(profile, entry, cost)
    )


def table_latex(profile: Profile, cost: str) -> str:
    head = [*FACTS, *(LABELS[method] for method in profile.methods)]
    body = [
        [
            *map(latex.text, [entry.name, *facts(entry)]),
            *(latex.figure(c.text, bold=c.ratio == 1) for c in cells(profile, entry, cost)),
        ]
        for entry in profile.entries
    ]
    foot = [[name, "", "", *texts] for name, texts in totals(profile, cost).items()]
    notes = [f"{caption(profile, cost)} The best is bold.", *remark_lines(remarks(profile, cost))]
    return latex.tabular([list(map(latex.text, head))], body, foot, left=1, comments=notes)


def table_html(profile: Profile, cost: str) -> str:
    head = _html_row("th", [*FACTS, *(LABELS[method] for method in profile.methods)])
    rows = [
        _html_row("td", [entry.name, *facts(entry)])
        + "".join(_html_cell(cell, cost) for cell in cells(profile, entry, cost))
        for entry in profile.entries
    ]
    rows += [_html_row("th", [name, "", "", *row]) for name, row in totals(profile, cost).items()]
    table = "".join(f"<tr>{row}</tr>" for row in (head, *rows))
    key = "".join(f'<span class="{level}">{text}</span>' for level, text in LEVELS.items())
    return (
        f'{html.muted(caption(profile, cost))}<div class="profile"><div class="scroll"><table>'
        f"{table}</table></div><p>{key}</p></div>{html.remark_lines(remarks(profile, cost))}"
    )


def spread_text(cell: Cell, cost: str) -> str:
    return " to ".join(spelled(value, cost) for value in cell.spread or ())


def detail(cell: Cell, cost: str) -> str:
    """The line below a cell's cost: how it failed, or its ratio and its spread."""
    said = cell.status if cell.text == FAILED else cell.factor
    said = "error" if said == "failed" else said
    return " · ".join(filter(None, [said, spread_text(cell, cost)]))


def _starred(cell: Cell) -> str:
    return "★ " * (cell.ratio == 1) + cell.text


def _record(entry: Entry, cell: Cell, cost: str) -> dict[str, Any]:
    rows, cols = entry.race.summary.shape if entry.race else (None, None)
    least, largest = cell.spread or (cell.cost, cell.cost)
    costs = {cost: cell.cost, f"least_{cost}": least, f"largest_{cost}": largest}
    return {
        **{"matrix": entry.name, "rows": rows, "cols": cols, "gram_density": entry.density},
        **{"method": cell.method, "status": cell.status},
        **{name: _number(value) for name, value in costs.items()},
        "ratio": cell.ratio,
    }


def _number(value: float | None) -> float | None:
    if value is None or value == inf:
        return None
    return int(value) if value.is_integer() else value


def _html_row(tag: str, texts: list[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def _html_cell(cell: Cell, cost: str) -> str:
    return f'<td class="{cell.level or ""}">{cell.text}<br><small>{detail(cell, cost)}</small></td>'
