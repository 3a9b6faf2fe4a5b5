"""Runs the map of the session's problem, and says what it shows."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import Any

from panel.viewable import Viewable

from kaczlab.dashboard.compare import sidebar
from kaczlab.dashboard.compare.words import system_line
from kaczlab.dashboard.controls import button, menu, switch
from kaczlab.dashboard.elements import Choices
from kaczlab.dashboard.jobs import get_kernels, get_system, shared_key
from kaczlab.dashboard.markup import box, card, heading, html, notice, plot_card, progress, row
from kaczlab.dashboard.parameters import words
from kaczlab.dashboard.parameters.heat import HeatMap
from kaczlab.dashboard.parameters.keys import MapKeys
from kaczlab.dashboard.pool import Report, Waiting
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.views import View
from kaczlab.studies.methods import LABELS, Stopped
from kaczlab.studies.parameter_map import ETAS, MAPPED, ParameterMap, Point, blank_map, fill_map
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files, Summary

HEIGHT = "clamp(380px, 100vh - 90px - 9.5 * var(--text-size), 720px)"
KEY = (
    "Colour: cost over the best’s · ○ the tuner’s ω for each η · ☆ the best · hatched: did not "
    "converge · dotted: given up as too dear · faint: still to come"
)


@dataclass(frozen=True, eq=False)
class Survey:
    summary: Summary
    chart: ParameterMap


class ParametersView(View):
    uses_matrix = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._started: tuple[Settings, Files] | None = None
        self._runner = session.runner(self._heard)
        self._map = HeatMap(session.look, self._open)
        self._system = html(css_class="system", styles={"flex": "1 1 24em"})
        self._activity = html(css_class="map-activity", sizing_mode=None, margin=(0, 6, 0, 0))
        self._title, self._warning = html(styles={"flex": "1 1 12em"}), html()
        self._findings = Choices(self._open_marked, css_classes=["map-findings"])
        self._run = button("Run", self._start, icon="play_arrow", variant="contained")
        self._stop = button("Stop", self._runner.stop, icon="stop")
        state = row(self._activity, self._run, self._stop, sizing_mode=None)
        costs = switch(session, MapKeys, "cost", {v: k for k, v in words.COST_NAMES.items()})
        self.main = box(
            row(self._system, state),
            self._warning,
            box(plot_card(row(self._title, costs), self._map.plot, HEIGHT)),
            html(f'<div class="small muted">{KEY}</div>'),
            card(self._findings),
            css="gap: 6px;",
        )
        self.controls = [self._method_picker(), sidebar.eta(session), sidebar.more(session)]
        session.watch(MapKeys, self._follow)
        session.watch(Settings, self._follow)
        session.look.watch(self._follow)

    @property
    def _method(self) -> str:
        return self.session.get(MapKeys).method_for(self.session.settings)

    @property
    def _wanted(self) -> tuple[Settings, Files]:
        """The settings without what the map varies, so that a click on a cell keeps the map."""
        settings = self.session.settings
        eta = Settings.eta if settings.eta in ETAS else settings.eta
        return settings.changed(methods=(self._method,), eta=eta, omega=None), self.session.files

    @property
    def _chart(self) -> ParameterMap:
        survey = self._runner.report.value
        return survey.chart if survey else blank_map(self._method, self.session.settings.eta)

    def show(self) -> None:
        if self._started != self._wanted:
            self._start()
        self._draw()

    def hide(self) -> None:
        """A map goes on behind Compare, as the reader comes back to it after a click."""

    def _follow(self, _: object) -> None:
        if self.shown:
            self.show()
        elif self._runner.running and self._started != self._wanted:
            self._runner.cancel()
            self._started = None

    def _start(self) -> None:
        settings, files = self._started = self._wanted

        def job(stopped: Stopped) -> Iterator[Any]:
            system = yield from get_system(settings, files)
            summary = system.summary()
            yield from get_kernels(settings.methods)
            for chart in fill_map(system, settings.methods[0], settings.options(), stopped):
                yield chart and Survey(summary, chart)

        self._runner.start(job, shared_key(settings, "map", settings))
        self._draw()

    def _heard(self, report: Report) -> None:
        fell_back = report.error and report.value is None and self.session.fall_back(report.error)
        if self.shown and not fell_back:
            self._draw()

    def _draw(self) -> None:
        report, chart = self._runner.report, self._chart
        cost, eta = self.session.get(MapKeys).cost, self.session.settings.eta
        self._map.draw(chart, cost, eta)
        if report.value or report.done:
            self._system.object = system_line(report.value.summary) if report.value else ""
        self._title.object = heading(
            f"What {LABELS[chart.method]} costs",
            "to converge; click a cell to open its run in Compare",
        )
        self._activity.object = _activity(report, chart)
        self._findings.content = _findings(chart, cost, eta)
        warning = report.error or (chart.cut_short and f"Cells are left out: {chart.cut_short}.")
        self._warning.param.update(object=notice(warning or ""), visible=bool(warning))
        self._stop.disabled = not self._runner.running
        self._run.disabled = not (report.stopped or report.error)

    def _open(self, point: Point) -> None:
        eta, omega = point
        self.session.open("compare", self._wanted[0].changed(eta=eta, omega=omega))

    def _open_marked(self, point: str) -> None:
        eta, omega = map(float, point.split())
        self._open((eta, omega))

    def _method_picker(self) -> Viewable:
        session, hint = self.session, "The inner iteration whose costs are mapped."
        picker = menu("Method", hint, lambda name: session.update(MapKeys, method=name))
        groups = [["", [[name, LABELS[name]] for name in MAPPED]]]
        for kind in (MapKeys, Settings):
            session.watch(kind, lambda _: picker.set(self._method, groups=groups))
        return picker.widget


def _activity(report: Report, chart: ParameterMap) -> str:
    done = f"{chart.filled} of {len(chart.points)} cells"
    if report.done:
        ending = "Failed" if report.error else "Stopped" if report.stopped else "Done"
        return f"{ending}: {done}"
    shared = f", taking turns with {report.sharing - 1} others" if report.sharing else ""
    return progress(report.waiting or Waiting(done + shared, chart.filled / len(chart.points)))


def _findings(chart: ParameterMap, cost: str, eta: float) -> str:
    so_far = "" if chart.filled == len(chart.points) else " so far"
    marked = {"○ The tuner’s choice": chart.choice(eta), f"☆ The best{so_far}": chart.best(cost)}
    links = "".join(
        f'<span><b>{name}:</b> <button value="{cell.eta} {cell.omega}">{words.place(cell)}</button>'
        f", {escape(words.amount(cell, cost))}</span>"
        for name, cell in marked.items()
        if cell
    )
    if not links:
        return '<span class="muted">The tuner’s choice and the best cell appear here.</span>'
    said = f"<b>{words.gap(chart, cost, eta)}</b> {words.sensitivity(chart, cost, eta)}"
    if so_far and chart.best(cost):
        said += ' <span class="muted">This is judged on the cells computed so far.</span>'
    return f'<div class="legend">{links}</div><p>{said}</p>'
