"""The two dialogs that bring in a matrix. Their actions are "dialogs.…"."""

from typing import Any

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.controls import icon_button
from kaczlab.dashboard.ui.html import Child, h
from kaczlab.dashboard.views.matrix.own import OwnMatrix
from kaczlab.dashboard.views.matrix.search import CollectionSearch

TITLES = {"own": "Your own matrix", "collection": "The SuiteSparse Matrix Collection"}


class MatrixDialogs(OwnMatrix, CollectionSearch):
    """A dialog closes once its problem has loaded. An error keeps it open, and shows in it."""

    def __init__(self, session: Session) -> None:
        OwnMatrix.__init__(self, session)
        CollectionSearch.__init__(self, session)
        self._opened, self._problems = "", session.problems
        self._has_own = False  # once opened it stays on the page, so that typed text is kept

    @property
    def opened(self) -> str:
        return self._opened if self._problems == self.session.problems else ""

    def on_open(self, name: str) -> None:
        self._opened, self._problems = name, self.session.problems
        self._has_own |= name == "own"
        if name == "collection":
            self.fetch_index()

    def on_close(self, _: str) -> None:
        self._opened = ""

    def draw(self, notices: Child) -> Child:
        return (
            self._has_own and self._dialog("own", notices, self.own_form()),
            self.opened == "collection" and self._dialog("collection", notices, self.search_form()),
        )

    def _dialog(self, name: str, notices: Child, content: Child) -> Child:
        is_open = name == self.opened
        head = h(
            "div.spread", h("h2", TITLES[name]), icon_button("close", "Close", "dialogs.close")
        )
        state: dict[str, Any] = {"data_open": is_open, "data_close": "dialogs.close"}
        body = h("div", head, is_open and notices, content)
        return h("dialog", body, id=name, aria_label=TITLES[name], **state)
