"""The views of the page, and what the shell expects of one."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import param
from panel.viewable import Viewable

if TYPE_CHECKING:
    from kaczlab.dashboard.session import Session

# The value of the URL key `view`: the tab's label, and its class, which imports this module.
VIEWS = {
    "compare": ("Compare", "kaczlab.dashboard.compare.view:CompareView"),
    "geometry": ("Geometry", "kaczlab.dashboard.geometry.view:GeometryView"),
    "parameters": ("Parameters", "kaczlab.dashboard.parameters.view:ParametersView"),
    "paper": ("Paper", "kaczlab.dashboard.paper.view:PaperView"),
    "lessons": ("Lessons", "kaczlab.dashboard.lessons.view:LessonsView"),
}


class View(param.Parameterized):
    """Built once in each tab that opens it. Its constructor sets `main` and `controls`."""

    companion = param.String(
        None, doc="Another view that is shown beside this one, with its controls, as in a lesson."
    )

    companion_parts = param.List(doc="What the companion is to show; nothing stands for all.")

    uses_matrix = False  # whether the shell shows the matrix picker above the controls
    main: Viewable
    controls: Sequence[Viewable] = ()

    def __init__(self, session: "Session") -> None:
        super().__init__()
        self.session = session
        self.shown = False

    def show(self) -> None:
        """The view has come on screen (`shown` is true already): start what it needs."""

    def focus(self, parts: Sequence[str]) -> None:
        """Show only these parts, as another view's companion. With none named, show all."""

    def hide(self) -> None:
        """The view has left the screen: cancel what it was running."""
