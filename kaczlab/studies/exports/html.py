"""The parts of a report: one HTML page that needs no script and no network."""

from base64 import b64encode
from collections.abc import Iterable
from html import escape
from importlib.resources import files

from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import COLUMNS, Row, remarks, rows

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title} · Kaczlab</title>
<style>{style}</style>
<h1>{title}</h1>
{head}
{sections}
</html>
"""
_NO_WRAP = 'style="white-space: nowrap"'  # a notebook shows the table without report.css


def page(title: str, lines: Iterable[str], sections: Iterable[tuple[str, str]]) -> str:
    """The title and the lines under it are text. A section is a heading and its HTML."""
    return _PAGE.format(
        title=escape(title),
        style=files(__package__).joinpath("report.css").read_text(encoding="utf-8"),
        head="".join(map(muted, lines)),
        sections="\n".join(f"<section><h2>{name}</h2>{body}</section>" for name, body in sections),
    )


def muted(text: str) -> str:
    return f'<p class="muted">{escape(text)}</p>'


def remark_lines(said: Iterable[tuple[str, str]]) -> str:
    return "".join(f"<p><b>{escape(who)}:</b> {escape(text)}</p>" for who, text in said)


def results_table(race: Comparison, pinned: Comparison | None = None) -> str:
    head = "".join(f'<th title="{hint}">{name}</th>' for name, hint in COLUMNS.items())
    body = "".join(map(_row, rows(race, pinned)))
    table = f"<table {_NO_WRAP}><tr><th>method</th><th>status</th>{head}</tr>{body}</table>"
    return f'<div class="scroll">{table}</div>{remark_lines(remarks(race))}'


def plot(svg: bytes, description: str) -> str:
    return f'<img alt="{description}" src="{address(svg, "image/svg+xml")}">'


def download(text: str, name: str, content: bytes, media_type: str) -> str:
    return f'<a download="{name}" href="{address(content, media_type)}">{text}</a>'


def address(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"


def _row(row: Row) -> str:
    ranges = [span and f"<br><small>{span}</small>" for span in row.ranges]
    figures = [cell + span for cell, span in zip(row.cells, ranges, strict=True)]
    texts = escape(row.label), row.status + " ★ fastest" * row.fastest, *figures
    kind = ' class="best"' if row.fastest else ' class="muted"' if row.pinned else ""
    return f"<tr{kind}>{''.join(f'<td>{text}</td>' for text in texts)}</tr>"
