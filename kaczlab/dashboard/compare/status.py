"""The lines above the plots: the system, the state of the run, the legend and what to try."""

from html import escape

from panel.viewable import Viewable

from kaczlab.dashboard.compare import words
from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.controls import button
from kaczlab.dashboard.markup import box, html, notice, row
from kaczlab.dashboard.pool import Report
from kaczlab.dashboard.session import Session
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.formatting import small
from kaczlab.studies.methods import LEAST_SQUARES
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import REFERENCE_LIMIT


class StatusBar:
    def __init__(self, session: Session, *buttons: Viewable) -> None:
        self._session = session
        self._system = html(css_class="system", styles={"flex": "1 1 24em"})
        self._activity = html(css_class="activity", sizing_mode=None, margin=(0, 6, 0, 0))
        self._notes, self._legend = html(css_class="notes"), html(css_class="runners")
        self._pinned = html(css_class="pinned", visible=False)
        self._warning = html(css_class="warning", styles={"flex": "1 1 22em"})
        self._offer = button("Add least squares", self._add_least_squares, variant="contained")
        self._advice = row(self._warning, self._offer, visible=False)
        state = row(self._activity, *buttons, sizing_mode=None, styles={"max-width": "100%"})
        head = row(self._system, state)
        self.layout = box(
            head, self._notes, self._advice, self._legend, self._pinned, css="gap: 2px;"
        )

    def draw(self, report: Report, race: Comparison | None) -> None:
        """With no race yet, the last one's words stay, so that the plots do not jump."""
        self._activity.object = words.activity(report, race)
        if race:
            self._system.object = words.system_line(race.summary)
            self._notes.object = words.notes(race.summary)
            self._legend.object = words.legend(race, report.stopped or bool(report.error))
        elif report.done:
            self._system.object = self._notes.object = self._legend.object = ""
        if race or report.done:
            warning = report.error or self._warning_about(race)
            self._warning.object = notice(warning) if warning else ""
            self._advice.visible = bool(warning)
            self._offer.visible = bool(race and race.needs_least_squares)

    def draw_pin(self, description: str) -> None:
        text = f'<span class="small muted">Faint curves: {escape(description)}</span>'
        self._pinned.param.update(object=text, visible=bool(description))

    def _warning_about(self, race: Comparison | None) -> str:
        if race is None:
            return ""
        floor = race.summary.floor
        if race.needs_least_squares and floor is not None:
            return f"Ax = b has no solution: no x has a residual below {small(floor)}."
        if race.needs_least_squares:
            return "Ax = b may have no solution. Least squares finds A⁺b all the same."
        if floor is None and self._session.get(CompareKeys).measure == "error":
            return f"The error needs A⁺b, which is computed up to m × n = {REFERENCE_LIMIT:,}."
        return ""

    def _add_least_squares(self) -> None:
        self._session.update(Settings, methods=(*self._session.settings.methods, LEAST_SQUARES))
