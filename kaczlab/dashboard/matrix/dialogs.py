"""The two dialogs that bring in a matrix. Each is built when it is first opened."""

import panel_material_ui as pmui
from panel.viewable import Viewable

from kaczlab.dashboard.markup import box
from kaczlab.dashboard.matrix.own import OwnMatrix
from kaczlab.dashboard.matrix.search import CollectionSearch
from kaczlab.dashboard.notices import notices
from kaczlab.dashboard.session import Session

_CSS = {
    "& .MuiDialog-container": {"alignItems": "start"},
    "& .MuiDialog-paper": {"margin": {"xs": "8px", "sm": "64px 32px 32px"}, "width": "100%"},
    "& .MuiDialogTitle-root": {"padding": "12px 16px"},
}


class Dialogs:
    """A dialog closes once its problem has loaded. An error keeps it open, and shows in it."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._own: pmui.Dialog | None = None
        self._collection: tuple[pmui.Dialog, CollectionSearch] | None = None
        self.layout = box(css="height: 0;")
        session.param.watch(self._close, "loaded")

    def open_own(self) -> None:
        if self._own is None:
            self._own = self._add("Your own matrix", OwnMatrix(self._session).layout)
        self._own.open = True

    def open_collection(self) -> None:
        if self._collection is None:
            search = CollectionSearch(self._session)
            self._collection = self._add("The SuiteSparse Matrix Collection", search.layout), search
        dialog, search = self._collection
        dialog.open = True
        search.refresh()

    def _add(self, title: str, content: Viewable) -> pmui.Dialog:
        dialog = pmui.Dialog(
            box(notices(self._session), content, css="padding-bottom: 10px;"),
            title=title,
            title_variant="h6",
            open=True,
            close_on_click=True,
            show_close_button=True,
            width_option="md",
            sizing_mode="stretch_width",
            sx=_CSS,
        )
        self.layout.append(dialog)
        return dialog

    def _close(self, _: object) -> None:
        for dialog in self.layout:
            dialog.param.update(open=False)
