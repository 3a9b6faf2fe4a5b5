"""The parts of a report: one HTML page that needs no script and no network."""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape
from importlib.resources import files
from typing import Any

from kaczlab.figures import Figure, Table
from kaczlab.figures.files import figure_file
from kaczlab.figures.renderers.csv import csv_text
from kaczlab.figures.renderers.html import notes_html, table_html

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


def page(title: str, lines: Iterable[str], sections: Iterable[tuple[str, str]], code: str) -> str:
    """A section is a heading and its HTML. All else is text; `code` repeats the run."""
    every = [*sections, *[("To repeat this run", f"<pre>{escape(code)}</pre>")] * bool(code)]
    return _PAGE.format(
        title=escape(title),
        style=files(__package__).joinpath("report.css").read_text(encoding="utf-8"),
        head="".join(map(muted, lines)),
        sections="\n".join(f"<section><h2>{name}</h2>{body}</section>" for name, body in every),
    )


def muted(text: str) -> str:
    return f'<p class="muted">{escape(text)}</p>' if text else ""


def table(described: Table) -> str:
    """Its style is inline, since a notebook shows it without report.css."""
    box = f'<div style="overflow-x: auto; white-space: nowrap">{table_html(described)}</div>'
    return muted(described.caption) + box + notes_html(described.notes)


def figure(*panels: Figure) -> str:
    source = _address(figure_file(panels, "svg"), "image/svg+xml")
    summary = " ".join(dict.fromkeys(panel.summary for panel in panels))
    return f'<img alt="{escape(summary)}" src="{source}">'


def csv_link(text: str, name: str, records: Iterable[Mapping[str, Any]]) -> str:
    source = _address(csv_text(records).encode(errors="replace"), "text/csv")
    return f'<p><a download="{name}" href="{source}">{text}</a></p>'


def _address(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
