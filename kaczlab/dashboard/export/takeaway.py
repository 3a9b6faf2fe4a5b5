"""What Compare offers of a run that has ended: its files, and the Python lines that repeat it."""

from functools import partial
from html import escape
from typing import TYPE_CHECKING

from panel.viewable import Viewable

from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.export.download import Downloads, File
from kaczlab.dashboard.export.listing import Listing
from kaczlab.dashboard.markup import box, html, row
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.widgets import Segments
from kaczlab.problems.writing import SUFFIXES, vector_bytes
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.exports.figure import convergence_figure
from kaczlab.studies.exports.report import report
from kaczlab.studies.exports.snippet import python_lines
from kaczlab.studies.exports.spreadsheet import csv_text, histories
from kaczlab.studies.methods import LABELS
from kaczlab.studies.settings import Settings

if TYPE_CHECKING:
    from kaczlab.dashboard.compare.view import CompareView

FILES = {
    "html": "Report (HTML)",
    "csv": "Histories (CSV)",
    "svg": "Figure (SVG)",
    "pdf": "Figure (PDF)",
}


def take_away(session: Session, view: "CompareView") -> list[Viewable]:
    return [TakeAway(session, view).layout]


class TakeAway:
    def __init__(self, session: Session, view: "CompareView") -> None:
        self._session, self._view = session, view
        self._files = Downloads(session, FILES, self._file)
        self._solutions = Downloads(session, {}, self._solution)
        self._suffix = Segments(options={suffix: suffix for suffix in SUFFIXES}, value=SUFFIXES[0])
        self._hint = html(css_class="export-hint")
        self._code = Listing(title="The same run in Python", styles={"flex": "3 1 34em"})
        downloads = box(
            html("<h3>Download</h3>"),
            self._files,
            row(
                html("<h3>x of one method, as</h3>", sizing_mode=None),
                self._suffix,
                margin=(8, 0, 4, 0),
            ),
            self._solutions,
            self._hint,
            styles={"flex": "2 1 20em"},
        )
        self.layout = row(downloads, self._code, css="align-items: start; gap: 4px 24px;")
        view.param.watch(self._follow, "finished")
        session.watch(Settings, self._follow)

    def _follow(self, _: object) -> None:
        race = self._view.finished
        self._code.code = self._python()
        self._files.disabled = self._solutions.disabled = not (race and race.traces)
        names = race.results if race else self._session.settings.methods
        self._solutions.offer({name: LABELS[name] for name in names})
        hint = "The figure has the axes of the first two plots. The report opens with no network."
        hint = hint if race else "The files can be had once the run has ended, or is stopped."
        self._hint.object = f'<p class="small muted">{escape(hint)}</p>'

    def _python(self) -> str:
        return python_lines(self._session.settings, self._session.files)

    def _file(self, kind: str) -> File | None:
        race: Comparison | None = self._view.finished
        if race is None:
            return None
        name, keys = race.summary.name, self._session.get(CompareKeys)
        if kind == "html":
            return File(f"{name}-report.html", partial(report, race, self._python()))
        if kind == "csv":
            return File(f"{name}-histories.csv", partial(csv_text, histories(race)))
        figure = partial(convergence_figure, race, kind, keys.against, keys.measure)
        return File(f"{name}-{keys.measure}.{kind}", figure)

    def _solution(self, method: str) -> File | None:
        race: Comparison | None = self._view.finished
        if race is None or method not in race.results:
            return None
        suffix = self._suffix.value
        content = partial(vector_bytes, race.results[method].x, suffix)
        return File(f"{race.summary.name}-x-{method}{suffix}", content)
