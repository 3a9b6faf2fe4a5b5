"""The lines above the plots: the system, the state of the run, the legend and what to try."""

from html import escape

from kaczlab.dashboard.compare import words
from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.controls import button
from kaczlab.dashboard.markup import box, html, row
from kaczlab.dashboard.pool import Report
from kaczlab.dashboard.session import Session
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.formatting import small
from kaczlab.studies.runners import LEAST_SQUARES
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import REFERENCE_LIMIT


class StatusBar:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._system = html(css_class="system", styles={"flex": "1 1 22em"})
        self._activity = html(css_class="activity", sizing_mode=None)
        self._notes = html(css_class="notes")
        self._legend = html(styles={"flex": "1 1 22em", "min-height": "1.4em"})
        self.pinned = html(css_class="pinned", sizing_mode=None)
        self._warning = html(css_class="warning", styles={"flex": "1 1 22em"})
        self._offer = button("Add least squares", self._add_least_squares, visible=False)
        self.layout = box(
            row(self._system, self._activity),
            self._notes,
            row(self._warning, self._offer),
            row(self._legend, self.pinned, margin=(4, 0, 0, 0)),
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
            self._warning.object = f'<p class="notice">{escape(warning)}</p>' if warning else ""
            self._offer.visible = bool(race and race.needs_least_squares)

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
