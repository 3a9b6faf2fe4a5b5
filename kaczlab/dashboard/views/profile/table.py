"""The costs, coloured by their ratio to the best."""

from kaczlab.dashboard.ui.blocks import card, method_name, scrolling
from kaczlab.dashboard.ui.controls import button
from kaczlab.dashboard.ui.html import Html, h
from kaczlab.studies.profile.exports import FACTS, detail
from kaczlab.studies.profile.study import Entry, Profile
from kaczlab.studies.profile.table import LEVELS, Cell, caption, cells, facts, remarks, totals


def table_card(profile: Profile, cost: str) -> Html:
    name, *others = FACTS
    methods = (h("th", method_name(method)) for method in profile.methods)
    head = h("tr", h("th.left", name), (h("th.minor", text) for text in others), methods)
    rows = (_row(profile, place, entry, cost) for place, entry in enumerate(profile.entries))
    sums = (
        h("tr.total", h("td.left", text), [h("td.minor")] * len(others), (h("td", n) for n in row))
        for text, row in totals(profile, cost).items()
    )
    key = h("div.key.small", (h(f"span.{level}", text) for level, text in LEVELS.items()))
    said = (h("p.small", h("b", who), ": ", text) for who, text in remarks(profile, cost))
    return card(
        "costs",
        "Costs",
        h("div.small.muted", caption(profile, cost)),
        scrolling("The costs", h("table", h("tbody", head, rows, sums))),
        said,
        hint="click a row to open it in Compare",
        tools=key,
    )


def _row(profile: Profile, place: int, entry: Entry, cost: str) -> Html:
    name = button(entry.name, "profile.open", place, kind="bare", title="Open in Compare")
    return h(
        "tr.choice",
        h("td.left", name),
        (h("td.minor.muted", text) for text in facts(entry)),
        (_cell(cell, cost) for cell in cells(profile, entry, cost)),
    )


def _cell(cell: Cell, cost: str) -> Html:
    more = detail(cell, cost)
    below = cell.spread or cell.level == "failed"
    beside = more and h("span.below" if below else "span.beside", more)
    return h(f"td.cost.{cell.level or ''}", cell.text, " ", beside)
