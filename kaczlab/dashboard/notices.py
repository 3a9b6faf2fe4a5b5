"""What could not be done, and what a new problem is waiting for."""

from panel.viewable import Viewable

from kaczlab.dashboard.controls import button
from kaczlab.dashboard.markup import html, notice, progress, row
from kaczlab.dashboard.session import Session


def notices(session: Session) -> Viewable:
    text = html(css_class="notices", styles={"flex": "1 1 0"})
    dismiss = button("Dismiss", session.dismiss, variant="text", styles={"flex": "none"})
    layout = row(text, dismiss, css="flex-wrap: nowrap !important;", margin=(0, 0, 6, 0))

    def draw(*_: object) -> None:
        loading = progress(session.loading) if session.loading else ""
        text.object = "".join(map(notice, session.notices)) + loading
        dismiss.label = "Cancel" if loading else "Dismiss"
        layout.visible = bool(text.object)

    session.param.watch(draw, ["notices", "loading"])
    draw()
    return layout
