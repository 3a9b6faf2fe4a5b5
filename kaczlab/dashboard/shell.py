"""The page around the views: the header with its tabs, the notices and the sidebar."""

from functools import cache

from kaczlab.dashboard.state.keys import VIEW_NAMES, PageKeys
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.blocks import notice, progress
from kaczlab.dashboard.ui.controls import button, icon_button
from kaczlab.dashboard.ui.html import Child, Html, h, join
from kaczlab.dashboard.ui.icons import icon
from kaczlab.dashboard.views.catalogue import VIEWS
from kaczlab.dashboard.views.matrix.dialogs import MatrixDialogs

RECORDED_VIEWS = ("compare", "geometry", "inside", "lessons")  # the tabs of a static site


def page(session: Session, main: Child, controls: Child, dialogs: MatrixDialogs) -> Html:
    """The view comes before the sidebar, so that the keyboard reaches it first."""
    views = h("div.views", main)
    if session.recorded:
        content = h("main", views, _how_to_get_more(), id="view", tabindex=-1)
        return join(_header(session.get(PageKeys), RECORDED_VIEWS, False), content)
    notices = _notices(session)
    return join(
        _header(session.get(PageKeys), VIEW_NAMES, True),
        h("main", not dialogs.opened and notices, views, id="view", tabindex=-1),
        h("aside", controls, id="sidebar", aria_label="Controls", tabindex=-1),
        dialogs.draw(notices),
    )


def _how_to_get_more() -> Html:
    return h(
        "p.recorded-note.small.muted",
        "These runs were recorded. To drag lines, set any value or solve a system of your own, "
        "install Kaczlab and run ",
        h("code", "kaczlab serve"),
        ".",
    )


def _notices(session: Session) -> Child:
    loading = session.loading
    if not (session.notices or loading):
        return None
    texts = h("div", map(notice, session.notices), progress(loading) if loading else None)
    label = "Cancel" if loading else "Dismiss"
    return h("div.notices", texts, button(label, "page.dismiss", kind="text"))


@cache
def _header(keys: PageKeys, views: tuple[str, ...], has_sidebar: bool) -> Html:
    dark = keys.theme == "dark"
    switches = (
        _local_button("link", "Copy a link to this page", data_copy="", data_action="page.copied"),
        icon_button(
            "present",
            "Presentation: large type and lines, no controls",
            "present",
            not keys.present,
            aria_pressed=keys.present,
        ),
        icon_button(
            "sun" if dark else "moon",
            "Light theme" if dark else "Dark theme",
            "theme",
            "default" if dark else "dark",
        ),
    )
    tabs = (_tab(name, name == keys.view) for name in VIEW_NAMES if name in (*views, keys.view))
    return h(
        "header",
        h("button.skip", "Skip to the view", data_focus="#view"),
        has_sidebar and h("button.skip", "Skip to the controls", data_focus="#sidebar"),
        has_sidebar and _local_button("menu", "Controls", aria_controls="sidebar"),
        h("h1", "Kaczlab"),
        h("div.tabs", tabs, role="tablist", aria_label="Views"),
        h("div.switches", switches),
    )


def _tab(name: str, selected: bool) -> Html:
    state = {"role": "tab", "aria_selected": selected, "tabindex": 0 if selected else -1}
    return button(VIEWS[name].label, "view", name, kind="bare", **state)  # type: ignore[arg-type]


def _local_button(name: str, label: str, **attributes: str) -> Html:
    """A button that static/shell.js serves."""
    return h("button.round", icon(name), aria_label=label, title=label, **attributes)
