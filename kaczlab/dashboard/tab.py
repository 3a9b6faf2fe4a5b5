"""One tab of a browser: it takes the visitor's actions, and gives the page as HTML."""

from collections.abc import Sequence
from typing import Any

from kaczlab.dashboard import shell
from kaczlab.dashboard.state import changes
from kaczlab.dashboard.state.downloads import Downloads, Offer
from kaczlab.dashboard.state.keys import PageKeys
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.blocks import notice
from kaczlab.dashboard.ui.html import Child, Html, h, offers_in
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.catalogue import KINDS, VIEWS
from kaczlab.dashboard.views.lessons.view import LessonsView
from kaczlab.dashboard.views.matrix.dialogs import MatrixDialogs
from kaczlab.dashboard.views.matrix.picker import matrix_picker
from kaczlab.dashboard.work.pool import explain
from kaczlab.studies.keys import decode


class Tab:
    """Its own methods `on_…` are the actions "page.…"."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.downloads = Downloads(session)
        self.offers: dict[str, Offer] = {}  # what the page last drawn can save
        self._dialogs = MatrixDialogs(session)
        self._lessons = LessonsView(session, self.downloads)
        self._views: dict[str, View] = {"lessons": self._lessons}

    def view(self, name: str) -> View:
        if name not in self._views:
            self._views[name] = VIEWS[name](self.session, self.downloads)
        return self._views[name]

    def act(self, action: str, value: Any = "") -> None:
        """Whatever goes wrong becomes a notice, and the page goes on."""
        name, _, verb = action.partition(".")
        try:
            receiver = {"page": self, "dialogs": self._dialogs}.get(name) or self.view(name)
            getattr(receiver, f"on_{verb}")(value)
        except Exception as error:
            self.session.notices = [explain(error)]

    def draw(self) -> Html:
        try:
            main, controls = self._draw_views()
        except Exception as error:  # the tabs still work, so the visitor can go elsewhere
            main, controls = notice(explain(error)), None
        page = shell.page(self.session, main, controls, self._dialogs)
        self.offers = offers_in(page)
        return page

    def on_set(self, query: str) -> None:
        changes.set_keys(self.session, decode(query), KINDS)

    def on_tick(self, query: str) -> None:
        box = decode(query)
        changes.tick(self.session, box["name"], box["member"], box["ticked"] == "1", KINDS)

    def on_open(self, search: str) -> None:
        self.session.open_link(decode(search))

    def on_save(self, request: str) -> None:
        self.downloads.save(self.offers, request)

    def on_dismiss(self, _: str) -> None:
        self.session.dismiss()

    def on_copied(self, _: str) -> None:
        if self.session.needs_uploads:
            self.session.notify("The link does not contain your file: whoever opens it needs it.")

    def _draw_views(self) -> tuple[Child, Child]:
        self.session.implied = {}
        self._lessons.follow_link()  # in any view, as the link may use a lesson's matrix file
        front = self.view(name := self.session.get(PageKeys).view)
        front.update()
        shown: dict[str, Sequence[str]] = {name: ()}
        if companion := front.companion:
            shown[companion[0]] = companion[1]
            self.view(companion[0]).update()
        for other in self._views.keys() - shown.keys():
            self._views[other].update_hidden()
        main = [
            h(f"div.view.{one}.{'companion' * (one != name)}", self.view(one).main(parts), id=one)
            for one, parts in shown.items()
        ]
        if self.session.recorded:
            return main, None
        views = [self.view(one) for one in shown]
        picker = any(view.uses_matrix for view in views) and matrix_picker(self.session)
        return main, [picker, *(h("div.controls", view.controls()) for view in views)]
