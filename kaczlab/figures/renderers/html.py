"""Tables and legends as HTML, for the page, the report and notebooks. Every text is escaped."""

from collections.abc import Iterable
from html import escape

from kaczlab.figures.figure import Figure
from kaczlab.figures.look import NEUTRAL
from kaczlab.figures.marks import Boxes, Line, Mark, Points, Rule, Stroke
from kaczlab.figures.table import Cell, Column, Row, Table

_MARKERS = {  # around the middle of a sample, which is 34 × 8
    "circle": "M13.5 4a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "diamond": "M17-1l3.5 5-3.5 5-3.5-5z",
    "square": "M13.5 0.5h7v7h-7z",
    "star": "M17-2l1.5 4h4.2l-3.3 2.7 1.1 4.2-3.5-2.4-3.5 2.4 1.1-4.2-3.3-2.7h4.2z",
    "triangle": "M17-.5l4.5 8h-9z",
    "inverted_triangle": "M17 8.5l4.5-8h-9z",
}
_HATCHES = {
    "/": "M8 9l8-10M13 9l8-10M18 9l8-10",
    ".": "M11 1h.1M17 1h.1M23 1h.1M11 7h.1M17 7h.1M23 7h.1",
}


def table_html(table: Table, action: str = "", hint: str = "") -> str:
    """With an `action`, a row that has a key begins with a button that sends both.

    `hint` is that button's title. The caption and the notes are left to the caller.
    """
    groups = "".join(_element("th" if n else "td", escape(n), colspan=k) for n, k in table.groups)
    titles = "".join(map(_title, table.columns))
    rows = [_element("tr", groups, "groups")] * bool(groups) + [_element("tr", titles)]
    rows += [_row(table, row, "", action, hint) for row in table.rows]
    rows += [_row(table, row, "total", "", "") for row in table.footer]
    return f"<table><tbody>{''.join(rows)}</tbody></table>"


def notes_html(notes: Iterable[tuple[str, str]]) -> str:
    lines = (f"<b>{escape(who)}:</b> " * bool(who) + escape(text) for who, text in notes)
    return "".join(_element("p", line, "small") for line in lines)


def legend_html(figure: Figure) -> str:
    entries = (_sample_of(mark) + escape(label) for label, mark in figure.legend.items())
    return "".join(_element("span", entry, "nowrap") for entry in entries)


def swatch(stroke: Stroke) -> str:
    """A sample of a line, as wide as a few letters."""
    dash = " ".join(map(str, stroke.dash))
    pen = {"stroke-width": min(3, 1.15 * stroke.width), "stroke-dasharray": dash}
    line = _element("path", "", d="M0 4H34", style=f"stroke: {_css(stroke.colour)}", **pen)
    marker = _marker(stroke.marker, stroke.colour, "paper") if stroke.marker else ""
    return _sample(line + marker, stroke.alpha)


def _title(column: Column) -> str:
    content = _named(column.title, column.stroke)
    return _element(
        "th" if content else "td", content, "left" * column.left, column.tone, title=column.hint
    )


def _row(table: Table, row: Row, tone: str, action: str, hint: str) -> str:
    action = action if row.key is not None else ""
    contents = list(map(_content, row.filled))
    if action:
        aim = {"data-action": action, "value": row.key, "title": hint}
        contents[0] = _element("button", contents[0], "bare", **aim)
    if table.is_heading(row):
        cells, tone = _element("td", contents[0], "left", colspan=len(table.columns)), "group"
    else:
        cells = "".join(
            _element(
                "td", content, "left" * column.left, column.tone, cell.tone, "best" * cell.best
            )
            for column, cell, content in zip(table.columns, row.filled, contents, strict=True)
        )
    return _element("tr", cells, tone, row.tone, "choice" * bool(action), **{"data-row": row.key})


def _content(cell: Cell) -> str:
    detail = cell.detail and " " + _element("span", escape(cell.detail), "detail")
    spread = (
        " " + _element("span", escape(" to ".join(cell.spread)), "range") if cell.spread else ""
    )
    return _named(cell.text, cell.stroke) + detail + spread


def _named(text: str, stroke: Stroke | None) -> str:
    if stroke is None:
        return escape(text)
    return _element("span", f"{swatch(stroke)}<b>{escape(text)}</b>", "method")


def _sample_of(mark: Mark) -> str:
    if isinstance(mark, Line | Rule):
        return swatch(mark.stroke)
    colour = getattr(mark, "colour", NEUTRAL)
    colour = colour if isinstance(colour, str) else NEUTRAL
    if isinstance(mark, Points):
        return _sample(_marker(mark.marker, colour, mark.fill or colour), 1)
    if isinstance(mark, Boxes) and mark.hatch:
        pen = f"stroke: {_css(colour)}; stroke-width: 1.5; stroke-linecap: round"
        return _sample(_element("path", "", d=_HATCHES[mark.hatch], style=pen), 1)
    alpha = getattr(mark, "alpha", 1)
    box = _element("path", "", d="M8-1h18v10H8z", style=f"fill: {_css(colour)}")
    return _sample(box, alpha if isinstance(alpha, float) else 1)


def _marker(name: str, colour: str, fill: str) -> str:
    paint = f"stroke: {_css(colour)}; stroke-width: 1.6; fill: {_css(fill)}"
    return _element("path", "", d=_MARKERS[name], style=paint)


def _sample(content: str, alpha: float) -> str:
    box = {"viewBox": "0 0 34 8", "width": 34, "overflow": "visible", "aria-hidden": "true"}
    return _element("svg", content, "swatch", opacity=alpha if alpha < 1 else None, **box)


def _css(colour: str) -> str:
    """The colours of the theme are variables of the page. Elsewhere only white is needed."""
    return colour if colour.startswith("#") else f"var(--{colour}, #fff)"


def _element(tag: str, content: str, *classes: str, **attributes: object) -> str:
    every = {"class": " ".join(filter(None, classes)), **attributes}
    written = (f' {k}="{escape(str(v))}"' for k, v in every.items() if v not in (None, ""))
    return f"<{tag}{''.join(written)}>{content}</{tag}>"
