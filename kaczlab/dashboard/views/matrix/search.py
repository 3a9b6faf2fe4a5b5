"""Searching the collection's index by name, kind and size."""

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.blocks import scrolling
from kaczlab.dashboard.ui.controls import button, field, menu, slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.work.jobs import get_index
from kaczlab.problems import collection
from kaczlab.problems.index import Record
from kaczlab.problems.limits import DEFAULT_LIMITS
from kaczlab.studies.formatting import count

SHOWN = 40
SUGGESTED = "least squares problem"
SIZES = tuple(lead * 10**power for power in range(1, 8) for lead in (1, 2, 5))


class CollectionSearch:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._words = self._kind = ""
        self._least, self._most = 0, SIZES[-1]

    def fetch_index(self) -> None:
        if not collection.index_at_hand():
            self.session.attempt(get_index(), lambda _: None)

    def search_form(self) -> Child:
        example = "least squares, or HB/illc1033"
        kinds = {"": "any"} | {kind: kind for kind in collection.kinds()}
        filters = (
            menu("Kind", "dialogs.kind", self._kind, {"": kinds}),
            slider("Nonzeros, at least", "dialogs.least", self._least, (0, *SIZES)),
            slider("Nonzeros, at most", "dialogs.most", self._most, SIZES),
        )
        return (
            field(
                "Name or words", "dialogs.words", self._words, placeholder=example, data_live=True
            ),
            h("div.pair", filters),
            self._found(),
        )

    def on_words(self, words: str) -> None:
        self._words = words

    def on_kind(self, kind: str) -> None:
        self._kind = kind

    def on_least(self, nonzeros: str) -> None:
        self._least = int(nonzeros)

    def on_most(self, nonzeros: str) -> None:
        self._most = int(nonzeros)

    def _found(self) -> Child:
        words, nonzeros = self._words, (self._least, self._most)
        unasked = not (words or self._kind) and nonzeros == (0, SIZES[-1])
        kind = SUGGESTED if unasked else self._kind
        if found := collection.search(words, kind=kind, nonzeros=nonzeros):
            what = f"{SUGGESTED}s, to begin with" if unasked else "found"
            return _table(found, f"{count(len(found))} {what}")
        if collection.is_name(words):
            return h("p", button(f"Open {words}", "matrix", words))
        if collection.index_at_hand():
            return h("p.muted", "No matrix in the index fits.")
        return h("p.muted", "With no index, type a whole GROUP/NAME.")


def _table(found: list[Record], summary: str) -> Child:
    summary += f"; these are the {SHOWN} smallest." if len(found) > SHOWN else "."
    sizes = h("th", "rows"), h("th", "columns"), h("th.minor", "nonzeros")
    head = h("tr", h("th.left", "name"), sizes, h("th.left.minor", "kind"), h("th", "file"))
    table = h("table", h("tbody", head, map(_row, found[:SHOWN])))
    return h("p.small.muted", summary), scrolling("Matrices", table)


def _row(record: Record) -> Html:
    return h(
        "tr.choice",
        h("td.left", button(record.name, "matrix", record.name, kind="bare")),
        h("td", count(record.rows)),
        h("td", count(record.cols)),
        h("td.minor", count(record.nonzeros)),
        h("td.left.wrap.minor", record.kind, not record.is_real and ", complex"),
        h("td", _state(record)),
    )


def _state(record: Record) -> Html:
    limits = DEFAULT_LIMITS
    if record.nonzeros > limits.entries or max(record.rows, record.cols) > limits.dimension:
        return h("span.muted", "too large")
    return h("b", "downloaded") if collection.at_hand(record.name) else h("span.muted", "download")
