"""What the page expects of a view."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.keys import PageKeys
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.html import Child
from kaczlab.figures import Look
from kaczlab.studies.keys import Keyed


class View:
    """Made once in each tab that opens it. For every frame, `update` runs and then the drawing.

    A control with the action "NAME.run" calls the method `on_run(value)` of the view NAME. An
    InputError from there becomes a notice.
    """

    label: ClassVar[str]  # on its tab
    keys: ClassVar[type[Keyed]]  # its own URL keys
    uses_matrix: ClassVar[bool] = False  # whether the sidebar begins with the choice of matrix

    def __init__(self, session: Session, downloads: Downloads) -> None:
        self.session = session
        self.downloads = downloads

    @property
    def look(self) -> Look:
        page = self.session.get(PageKeys)
        return Look(page.theme == "dark", page.present)

    @property
    def companion(self) -> tuple[str, Sequence[str]] | None:
        """Another view to show beside this one, and which of its parts."""
        return None

    def script_controls(self) -> Mapping[str, Sequence[object]]:
        """The values to record for each key that one of its scripts sets, for a static site.

        Controls that are in the HTML need no entry: their values are read from there.
        """
        return {}

    def update(self) -> None:
        """While the view is on screen: start the jobs that the keys ask for."""

    def update_hidden(self) -> None:
        """While another view is on screen: cancel the jobs that are no longer of use."""

    def main(self, parts: Sequence[str]) -> Child:
        """Draw these parts, as another view's companion. With none named, draw the whole view."""
        raise NotImplementedError

    def controls(self) -> Child:
        """Draw what belongs in the sidebar."""
        raise NotImplementedError
