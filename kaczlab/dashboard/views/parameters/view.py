"""Runs the map of the session's problem, and says what it shows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from kaczlab.dashboard.state.downloads import Downloads
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.blocks import card, notice, progress
from kaczlab.dashboard.ui.controls import button, menu, switch
from kaczlab.dashboard.ui.figures import show_figure, show_legend
from kaczlab.dashboard.ui.html import Child, h
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.parameters import text
from kaczlab.dashboard.views.parameters.heat_map import heat_map, point_at
from kaczlab.dashboard.views.parameters.keys import MapKeys
from kaczlab.dashboard.views.settings import more_settings, setting
from kaczlab.dashboard.views.status import sharing, status_line
from kaczlab.dashboard.work.jobs import get_stop, get_system
from kaczlab.dashboard.work.kernels import get_kernels
from kaczlab.dashboard.work.pool import Parts, Report, Waiting
from kaczlab.dashboard.work.user_code import guarded
from kaczlab.solvers.methods import METHODS, Group, Outer
from kaczlab.studies.formatting import listing
from kaczlab.studies.methods import LABELS, Stopped
from kaczlab.studies.parameter_map import (
    ETAS,
    ParameterMap,
    Point,
    Solving,
    Survey,
    blank_map,
    mapped_methods,
)
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files, Summary

ONE_ROW = "With no GMRES there is no inner iteration for η to stop, so the map has one row."


@dataclass(frozen=True, eq=False)
class MapSnapshot:
    summary: Summary
    chart: ParameterMap


class ParametersView(View):
    label = "Parameters"
    keys = MapKeys
    uses_matrix = True

    def __init__(self, session: Session, downloads: Downloads) -> None:
        super().__init__(session, downloads)
        self._runner = session.runner()
        self._mapped: tuple[Settings, Files] | None = None

    @property
    def _method(self) -> str:
        return self.session.get(MapKeys).method_for(self.session.settings)

    @property
    def _wanted(self) -> tuple[Settings, Files]:
        """The settings without what the map varies, so that a click on a cell keeps the map."""
        settings = self.session.settings
        has_all_etas = METHODS[self._method].outer is Outer.GMRES
        eta = Settings.eta if has_all_etas and settings.eta in ETAS else settings.eta
        return settings.changed(methods=(self._method,), eta=eta, omega=None), self.session.files

    @property
    def _chart(self) -> ParameterMap:
        snapshot = self._runner.report.value
        return snapshot.chart if snapshot else blank_map(self._method, self.session.settings.eta)

    def update(self) -> None:
        settings, files = self._mapped = self._wanted
        self.session.run(self._runner, settings, partial(map_job, settings, files), "map")

    def update_hidden(self) -> None:
        """A map goes on behind Compare, as the reader comes back to it after a click."""
        if self._mapped != self._wanted:
            self._runner.cancel()

    def main(self, parts: Sequence[str]) -> Child:
        report, chart = self._runner.report, self._chart
        cost, eta = self.session.get(MapKeys).cost, self.session.settings.eta
        figure = heat_map(chart, cost, eta, numbers=not self.look.presenting)
        is_cut = bool(report.stopped or report.error)
        buttons = (
            button("Run", "parameters.run", icon="play", kind="filled", disabled=not is_cut),
            button("Stop", "parameters.stop", icon="stop", disabled=report.done),
        )
        warning = report.error or (chart.cut_short and f"Cells are left out: {chart.cut_short}.")
        return (
            status_line(report.value and report.value.summary, _activity(report, chart), buttons),
            warning and notice(warning),
            card(
                "map",
                f"What {LABELS[chart.method]} costs",
                show_figure("parameter-map", figure, self.look, tap="parameters.tap"),
                hint="to converge"
                + "; click a cell to open its run in Compare" * (not self.session.recorded),
                tools=switch("The measure of cost", "cost", cost, text.COST_NAMES),
            ),
            show_legend(figure),
            len(chart.etas) == 1 and h("p.one-row.small.muted", ONE_ROW),
            h("section.findings.card", _findings(chart, cost, eta)),
        )

    def controls(self) -> Child:
        settings = self.session.settings
        groups: dict[str, dict[str, str]] = {group: {} for group in Group}
        for name in mapped_methods():
            groups[METHODS[name].group][name] = LABELS[name]
        others = listing([LABELS[name] for name in LABELS if name not in mapped_methods()])
        return (
            menu("Method", "method", self._method, {g: of for g, of in groups.items() if of}),
            h("p.small.muted", f"{others} have no ω to choose, and so no map."),
            setting(settings, "eta"),
            more_settings(settings, self.session.files),
        )

    def on_run(self, _: str) -> None:
        self._runner.reset()

    def on_stop(self, _: str) -> None:
        self._runner.stop()

    def on_tap(self, place: str) -> None:
        if point := point_at(self._chart, *map(float, place.split())):
            self._open(point)

    def on_open(self, point: str) -> None:
        eta, omega = map(float, point.split(","))
        self._open((eta, omega))

    def _open(self, point: Point) -> None:
        self.session.open_view("compare", self._wanted[0].changed(eta=point[0], omega=point[1]))


def map_job(settings: Settings, files: Files, stopped: Stopped) -> Iterator[Any]:
    system = yield from get_system(settings, files)
    summary = system.summary()
    yield from get_kernels(settings.methods, is_complex=system.is_complex)
    options, x_true = yield from get_stop(settings, files)
    survey = Survey(system, settings.methods[0], options, stopped, x_true)

    def part(solving: Solving) -> Iterator[Any]:
        for news in guarded(survey.chart.method, solving, stopped):
            yield MapSnapshot(summary, news) if isinstance(news, ParameterMap) else news

    yield MapSnapshot(summary, survey.chart)
    for stage in survey.stages():
        yield Parts([part(solving) for solving in stage])
    yield MapSnapshot(summary, survey.chart)


def _activity(report: Report, chart: ParameterMap) -> Child:
    done = f"{chart.filled} of {len(chart.points)} cells"
    if report.done:
        return f"{'Failed' if report.error else 'Stopped' if report.stopped else 'Done'}: {done}"
    running = Waiting(done + sharing(report), chart.filled / len(chart.points))
    return progress(report.waiting or running)


def _findings(chart: ParameterMap, cost: str, eta: float) -> Child:
    so_far = "" if chart.filled == len(chart.points) else " so far"
    marked = {
        "○ With the tuner’s ω": chart.choice(eta),
        f"☆ The {text.LEAST[cost]}{so_far}": chart.best(cost),
    }
    links = [
        h(
            "span",
            h("b", f"{name}: "),
            button(text.place(cell.point), "parameters.open", cell.point, kind="bare"),
            f", {text.amount(cell, cost)}",
        )
        for name, cell in marked.items()
        if cell
    ]
    if not links:
        return h("span.muted", "The cell with the tuner’s ω and the best cell appear here.")
    caveat = so_far and h("span.muted", " This is judged on the cells computed so far.")
    more = filter(None, (text.outer_work(chart, cost, eta), text.sensitivity(chart, cost, eta)))
    said = h("b", text.gap(chart, cost, eta)), " ", " ".join(more), caveat
    return h("div.marked", links), h("p", said)
