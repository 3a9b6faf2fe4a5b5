"""The page around the views: tabs, the sidebar, notices and the switches in the header."""

import panel as pn
import panel_material_ui as pmui

from kaczlab.dashboard import views
from kaczlab.dashboard.browser import COPY_LINK, AddressBar
from kaczlab.dashboard.controls import button
from kaczlab.dashboard.markup import box, html, notice, progress, row
from kaczlab.dashboard.matrix.picker import MatrixPicker
from kaczlab.dashboard.session import PageKeys, Session
from kaczlab.dashboard.views import VIEWS, View
from kaczlab.studies.keys import decode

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
TAB_CSS = {"color": "#fff !important", "textTransform": "none", "fontSize": 15, "minWidth": 0}
ALONE = {"flex": "100 1 420px", "order": "1"}
BESIDE = {"flex": "1 1 calc(23 * var(--text-size))", "order": "0"}


class Shell:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._views: dict[str, View] = {}
        self._mains = {name: box(visible=False) for name in VIEWS}
        self._controls = {name: box(visible=False) for name in VIEWS}
        self._picker = MatrixPicker(session)
        self._presenting = False
        stage = row(*self._mains.values(), css="align-items: start; gap: 16px;")
        self._main = box(self._notices(), stage, self._picker.dialogs, css="padding: 8px 14px;")
        sidebar = box(self._picker.layout, *self._controls.values(), css="padding: 10px 16px;")
        self.page = pmui.Page(
            title="Kaczlab",
            site_url="",
            header=[self._header()],
            main=[self._main],
            sidebar=[sidebar],
            main_width="100%",
            sidebar_width=280,
            sidebar_resizable=False,
            busy_indicator=None,
            theme_config=THEME,
            sx=PAGE_CSS,
        )
        self.page.param.watch(self._theme_toggled, "dark_theme")
        session.watch(PageKeys, self._arrange)

    def _header(self) -> pn.Column:
        session, names = self.session, list(VIEWS)
        tabs = pmui.TabMenu(
            items=[label for label, _ in VIEWS.values()],
            variant="scrollable",
            margin=0,
            sizing_mode="stretch_width",
            styles={"min-width": "0", "flex": "1 1 0"},
            sx={"& .MuiTab-root": TAB_CSS, "& .MuiTabs-indicator": {"background": "#fff"}},
        )
        session.watch(PageKeys, lambda page: tabs.param.update(active=names.index(page.view)))
        tabs.param.watch(lambda event: self._tab_chosen(names[event.new]), "active")
        link = _header_button("link", "Copy a link to this page", active_icon="check")
        link.js_on_click(code=COPY_LINK)
        link.on_click(lambda _: self._link_copied())
        present = _header_button("co_present", "Presentation: large type and lines, no controls")
        present.on_click(lambda _: session.update(PageKeys, present=not self._presenting))
        address = AddressBar(search=session.param.search, width=0, height=0, margin=0)
        address.param.watch(lambda event: session.restore(decode(event.new)), "restored")
        address.param.watch(lambda _: self.page.param.update(sidebar_open=False), "narrow")
        return row(tabs, link, present, address, css="flex-wrap: nowrap !important; gap: 0;")

    def _notices(self) -> pn.Column:
        session = self.session
        text = html(css_class="notices")
        dismiss = button("Dismiss", session.dismiss, variant="text", styles={"flex": "none"})
        notices = row(text, dismiss, css="flex-wrap: nowrap !important;", margin=(0, 0, 6, 0))

        def draw(*_: object) -> None:
            loading = progress(session.loading) if session.loading else ""
            text.object = "".join(map(notice, session.notices)) + loading
            dismiss.label = "Cancel" if loading else "Dismiss"
            notices.visible = bool(text.object)

        session.param.watch(draw, ["notices", "loading"])
        draw()
        return notices

    def _tab_chosen(self, name: str) -> None:
        if name != self.session.get(PageKeys).view:
            self.session.open(name)

    def _link_copied(self) -> None:
        if self.session.settings.needs_files:
            self.session.notify("The link does not contain your file: whoever opens it needs it.")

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
        size = self.session.look.text_size
        self._main.styles = {"--text-size": f"{size}px", "--bokeh-font-size": f"{size - 1}px"}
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
            view = self._views[name] = views.build(name, self.session)
            self._mains[name].objects = [view.main]
            self._controls[name].objects = list(view.controls)
            view.param.watch(self._rearrange, ["companion", "companion_parts"])
        return self._views[name]

    def _reveal(self, name: str, view: View, shown: bool) -> None:
        self._mains[name].visible = self._controls[name].visible = shown
        if view.shown != shown:
            view.shown = shown
            (view.show if shown else view.hide)()


def _header_button(icon: str, hint: str, **options: str) -> pmui.IconButton:
    place = {
        "width": 38,
        "margin": 0,
        "align": "center",
        "styles": {"flex": "none"},
        "sx": {"color": "#fff"},
    }
    return pmui.IconButton(icon=icon, description=hint, **place, **options)
