"""Searching the collection's index by name, kind and size."""

from html import escape

import panel_material_ui as pmui

from kaczlab.dashboard.controls import Slider, menu
from kaczlab.dashboard.elements import Choices
from kaczlab.dashboard.jobs import get_index
from kaczlab.dashboard.markup import box, row
from kaczlab.dashboard.session import Session
from kaczlab.problems import collection
from kaczlab.problems.index import Record
from kaczlab.problems.limits import DEFAULT_LIMITS
from kaczlab.studies.formatting import count

SHOWN = 40
SUGGESTED = "least squares problem"
SIZES = tuple(lead * 10**power for power in range(1, 8) for lead in (1, 2, 5))
HEAD = (
    '<tr><th class="left">name</th><th>rows</th><th>columns</th><th>nonzeros</th>'
    '<th class="left">kind</th><th></th></tr>'
)


class CollectionSearch:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._words = pmui.TextInput(
            label="Name or words",
            placeholder="least squares, or HB/illc1033",
            size="small",
            sizing_mode="stretch_width",
            margin=(6, 0, 0, 0),
        )
        self._words.param.watch(self._search, "value_input")
        self._kind = menu("Kind", "The field that a matrix comes from.", self._search)
        self._least = Slider("Nonzeros, at least", "", (0, *SIZES), self._search)
        self._most = Slider("Nonzeros, at most", "", SIZES, self._search)
        self._least.set(0)
        self._most.set(SIZES[-1])
        filters = [tie.widget for tie in (self._kind, self._least, self._most)]
        for widget in filters:
            widget.styles = {"flex": "1 1 12em"}
        self._found = Choices(lambda name: session.propose(matrix=name), css_classes=["found"])
        self.layout = box(self._words, row(*filters, css="gap: 0 20px;"), self._found)

    def refresh(self) -> None:
        """Show what is at hand now, and download the index if it is not."""
        self._list_kinds()
        if not collection.index_at_hand():
            self._session.attempt(get_index(), self._list_kinds)

    def _list_kinds(self, _: object = None) -> None:
        kinds = [["", "any"], *([kind, kind] for kind in collection.kinds())]
        self._kind.set(self._kind.widget.value, groups=[["", kinds]])
        self._search()

    def _search(self, _: object = None) -> None:
        words = (self._words.value_input or "").strip()
        nonzeros = self._least.widget.value, self._most.widget.value
        kind = self._kind.widget.value
        unasked = not (words or kind) and nonzeros == (0, SIZES[-1])
        if found := collection.search(
            words, kind=SUGGESTED if unasked else kind, nonzeros=nonzeros
        ):
            what = f"{SUGGESTED}s, to begin with" if unasked else "found"
            self._found.content = _table(found, f"{count(len(found))} {what}")
        elif collection.is_name(words):
            self._found.content = f'<p><button value="{words}">Open {words}</button></p>'
        elif collection.index_at_hand():
            self._found.content = '<p class="muted">No matrix in the index fits.</p>'
        else:
            self._found.content = '<p class="muted">With no index, type a whole GROUP/NAME.</p>'


def _table(found: list[Record], summary: str) -> str:
    summary += f"; these are the {SHOWN} smallest" if len(found) > SHOWN else ""
    table = f"<table>{HEAD}{''.join(map(_row, found[:SHOWN]))}</table>"
    return f'<p class="small muted">{summary}.</p><div class="scroll">{table}</div>'


def _row(record: Record) -> str:
    name = escape(record.name)
    sizes = "".join(f"<td>{count(n)}</td>" for n in (record.rows, record.cols, record.nonzeros))
    kind = escape(record.kind) + ("" if record.is_real else ", complex")
    return (
        f'<tr><td class="left"><button value="{name}">{name}</button></td>{sizes}'
        f'<td class="left wrap">{kind}</td><td>{_state(record)}</td></tr>'
    )


def _state(record: Record) -> str:
    limits = DEFAULT_LIMITS
    if record.nonzeros > limits.entries or max(record.rows, record.cols) > limits.dimension:
        return '<span class="muted">too large</span>'
    return (
        "<b>at hand</b>"
        if collection.at_hand(record.name)
        else '<span class="muted">download</span>'
    )
