"""The page around the views: tabs, the sidebar, notices and the switches in the header."""

from pkgutil import resolve_name

import panel as pn
import panel_material_ui as pmui

from kaczlab.dashboard.browser import Header
from kaczlab.dashboard.markup import box, row
from kaczlab.dashboard.matrix.picker import MatrixPicker
from kaczlab.dashboard.notices import notices
from kaczlab.dashboard.session import PageKeys, Session
from kaczlab.dashboard.views import VIEWS, View
from kaczlab.studies.keys import decode

# All are imported now: a browser cannot talk to a component defined after its page was served.
CLASSES = {name: resolve_name(path) for name, (_, path) in VIEWS.items()}

THEME = {
    "light": {"palette": {"primary": {"main": "#1B4F7C"}}, "typography": {"fontSize": 13}},
    "dark": {"palette": {"primary": {"main": "#7DB8EA"}}, "typography": {"fontSize": 13}},
}
PAGE_CSS = {
    "& .header": {"background": "#1B4F7C", "color": "#fff", "boxShadow": "none"},
    "& .header .MuiBox-root:not(:has(.title))": {"minWidth": 0},
    "& .header .title": {"display": {"xs": "none", "sm": "block"}, "mr": 3},
    "& .MuiToolbar-root": {"minHeight": "52px"},
}
ALONE = {"flex": "100 1 420px", "order": "1"}
BESIDE = {"flex": "1 1 calc(23 * var(--text-size))", "order": "0", "height": "auto"}


class Shell:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._views: dict[str, View] = {}
        self._mains = {name: box(visible=False) for name in VIEWS}
        self._controls = {name: box(visible=False) for name in VIEWS}
        self._picker = MatrixPicker(session)
        self._presenting = False
        stage = row(*self._mains.values(), css="align-items: stretch; gap: 16px;")
        self._main = box(notices(session), stage, self._picker.dialogs, css="padding: 8px 14px;")
        sidebar = box(css="padding: 10px 16px;")
        controls = box(self._picker.layout, *self._controls.values(), name="controls")
        session.poller.when_painted(lambda: sidebar.append(controls))
        tabs = [[name, label] for name, (label, _) in VIEWS.items()]
        self.page = pmui.Page(
            title="Kaczlab",
            site_url="",
            header=[
                Header(
                    self._heard,
                    tabs=tabs,
                    search=session.param.search,
                    frame=session.poller.param.frame,
                )
            ],
            main=[self._main],
            sidebar=[sidebar],
            main_width="100%",
            sidebar_width=280,
            sidebar_resizable=False,
            busy_indicator=None,
            theme_config=THEME,
            sx=PAGE_CSS,
        )
        # Material ties this to one flag for the whole server, so that every callback of any tab
        # would update the pages of all.
        with pn.util.edit_readonly(self.page):
            self.page.busy = False
        self.page.param.watch(self._theme_toggled, "dark_theme")
        session.watch(PageKeys, self._arrange)

    def _heard(self, what: str, text: str) -> None:
        session = self.session
        if what == "shown":
            session.poller.confirm(int(text))
        elif what == "tab":
            session.open(text)
        elif what == "restored":
            session.restore(decode(text))
        elif what == "present":
            session.update(PageKeys, present=not self._presenting)
        elif what == "narrow":  # on a phone the sidebar would hide the rest
            self.page.sidebar_open = False
        elif what == "copied" and session.settings.needs_files:
            session.notify("The link does not contain your file: whoever opens it needs it.")

    def _theme_toggled(self, _: object) -> None:
        theme = "dark" if self.page.dark_theme else "default"
        self.session.put(self.session.get(PageKeys).changed(theme=theme))

    def _rearrange(self, *_: object) -> None:
        self._arrange(self.session.get(PageKeys))

    def _arrange(self, page: PageKeys) -> None:
        self.page.dark_theme = page.theme == "dark"
        if page.present != self._presenting:
            self._presenting = page.present
            self.page.sidebar_open = not page.present
        self._main.styles = self.session.look.variables
        front = self._view(page.view)
        shown = {page.view: front}
        if front.companion:
            shown[front.companion] = self._view(front.companion)
        self._picker.layout.visible = any(view.uses_matrix for view in shown.values())
        self._mains[page.view].styles = BESIDE if front.companion else ALONE
        for name, view in list(self._views.items()):
            if view is not front:
                self._mains[name].styles = ALONE
            if name in shown:
                view.focus(() if view is front else front.companion_parts)
            self._reveal(name, view, name in shown)

    def _view(self, name: str) -> View:
        if name not in self._views:
            view = self._views[name] = CLASSES[name](self.session)
            self._mains[name].objects = [view.main]
            self._controls[name].objects = list(view.controls)
            view.param.watch(self._rearrange, ["companion", "companion_parts"])
        return self._views[name]

    def _reveal(self, name: str, view: View, shown: bool) -> None:
        self._mains[name].visible = self._controls[name].visible = shown
        if view.shown != shown:
            view.shown = shown
            (view.show if shown else view.hide)()
