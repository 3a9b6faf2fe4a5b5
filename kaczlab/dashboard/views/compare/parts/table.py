"""The table of results, as in the paper, and in words why a method did not converge."""

from kaczlab.dashboard.ui.blocks import method_name, scrolling
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.compare.scene import Scene
from kaczlab.studies.comparison_text import COLUMNS, Row, remarks, rows

# The class of each of COLUMNS. A narrow table leaves out "minor" and then "setting".
RANKS = ("", "", "setting", "setting", "", "minor", "minor", "", "")


def table(scene: Scene) -> Child:
    race = scene.race
    if race is None or not race.traces:
        return None
    titles = zip(RANKS, COLUMNS.items(), strict=True)
    head = h(
        "tr",
        h("th.left", "method"),
        h("th.left", "status"),
        (h(f"th.{rank}", name, title=hint) for rank, (name, hint) in titles),
    )
    body = h("tbody", head, map(_row, rows(race, scene.pinned)))
    notes = (h("p.small", h("b", f"{who}:"), " ", text) for who, text in remarks(race))
    return h("section.results", scrolling("Results", h("table", body)), notes)


def _row(row: Row) -> Html:
    cells = zip(RANKS, row.cells, row.ranges, strict=True)
    return h(
        "tr.muted" if row.pinned else "tr.best" if row.fastest else "tr",
        h("td.left", method_name(row.method), row.pinned and " (pinned)"),
        h("td.left.status", row.status, row.fastest and (" ★", h("span.setting", " fastest"))),
        (h(f"td.{rank}", cell, title=span or None) for rank, cell, span in cells),
        data_method=None if row.pinned else row.method,
    )
