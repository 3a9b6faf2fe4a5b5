"""A race as a component for a user's own Panel app or notebook."""

import asyncio
import builtins
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from threading import Event, RLock, Thread
from time import monotonic
from typing import Any, NamedTuple

import panel as pn
import param
from panel.viewable import Viewer

from kaczlab.common.arrays import MatrixLike
from kaczlab.errors import InputError
from kaczlab.figures import Figure
from kaczlab.library.figure_pane import FigurePane
from kaczlab.library.race import Race
from kaczlab.library.running import check_choice, one_blas_thread, options_of
from kaczlab.solvers.methods import Method
from kaczlab.solvers.options import check_whole
from kaczlab.studies.comparison import Comparison, compare
from kaczlab.studies.comparison_text import AXES, MEASURES
from kaczlab.studies.convergence import convergence_figure
from kaczlab.studies.exports import html
from kaczlab.studies.exports.results import results_table
from kaczlab.studies.given import given_methods, given_system
from kaczlab.studies.methods import LABELS
from kaczlab.studies.system import StudiedSystem

_REFRESH = 0.2  # seconds between two pictures of a run
_OPEN = False, False
_STYLE = """
table { border-collapse: collapse; font-variant-numeric: tabular-nums; width: 100%; }
th, td { border-bottom: 1px solid #85858540; padding: 0.2em 0.5em; text-align: right; }
.left { text-align: left; }
.swatch { margin-right: 0.4em; }
.range { display: block; font-size: 0.85em; }
tr.best { font-weight: 700; }
"""


class _Update(NamedTuple):
    figure: Figure
    table: str
    finished: Race | None = None


class RaceViewer(Viewer):
    """The convergence curves and the table of a race on Ax = b, drawn while it runs.

    A change of `methods`, `eta` or `omega` cancels the run and starts the next, on another thread.
    Each may also be a widget. The other keywords are `name`, those of `compare`'s `options`,
    `seeds`, and the arguments of `Race.plot`.
    """

    methods = param.ListSelector(
        check_on_set=False, allow_refs=True, doc="Names, or your own iterations."
    )
    eta = param.Number(
        0.1,
        bounds=(0, 1),
        inclusive_bounds=_OPEN,
        softbounds=(0.01, 0.99),
        step=0.01,
        label="η",
        allow_refs=True,
        doc="The inner tolerance.",
    )
    omega = param.Number(
        None,
        bounds=(0, 2),
        inclusive_bounds=_OPEN,
        step=0.05,
        label="ω",
        allow_refs=True,
        doc="The relaxation. None tunes it.",
    )
    race = param.ClassSelector(
        class_=Race, constant=True, doc="The finished race; None while one runs."
    )

    def __init__(
        self,
        A: MatrixLike,
        b: MatrixLike,
        methods: Iterable[str | Method] | None = None,
        *,
        seeds: int = 1,
        against: str = "inner",
        measure: str = "residual",
        log_x: bool = False,
        **keywords: Any,
    ) -> None:
        check_choice("against", against, AXES)
        check_choice("measure", measure, MEASURES)
        own = {name: keywords.pop(name) for name in ("eta", "omega", "name") if name in keywords}
        is_widget = bool(param.parameterized.resolve_ref(methods))
        super().__init__(methods=methods if is_widget else list(given_methods(methods)), **own)
        self.param.methods.objects = {str(label): name for name, label in LABELS.items()}
        self._given, self._seeds = given_system(A, b), check_whole("seeds", seeds, 1)
        self._options = options_of("RaceViewer", keywords)
        self._axes: dict[str, Any] = {"cost": against, "measure": measure, "log_x": log_x}
        self._plot = FigurePane(
            convergence_figure(None, **self._axes), sizing_mode="stretch_width", height=340
        )
        self._table = pn.pane.HTML(stylesheets=[_STYLE], sizing_mode="stretch_width")
        self._cancelled, self._lock = Event(), RLock()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._latest: _Update | None = None
        if is_served := bool(pn.state.curdoc and pn.state.curdoc.session_context):
            pn.state.on_session_destroyed(lambda _: self._cancelled.set())
        if is_served or hasattr(builtins, "__IPYTHON__"):
            with suppress(RuntimeError):  # IPython in a terminal has no loop
                self._loop = asyncio.get_running_loop()
        self._restart()

    def __panel__(self) -> pn.Column:
        return pn.Column(self._plot, self._table, sizing_mode="stretch_width", min_width=320)

    @cached_property
    def _system(self) -> StudiedSystem:
        return self._given.with_reference()

    @param.depends("methods", "eta", "omega", watch=True)
    def _restart(self) -> None:
        with self._lock:
            self._cancelled.set()
            self._cancelled, self._latest = Event(), None
            wanted = self._cancelled, list(self.methods or ()), self.eta, self.omega
            Thread(target=self._run, args=wanted, name="kaczlab-viewer", daemon=True).start()
            self._set_race(None)

    def _run(self, cancelled: Event, methods: list[Any], eta: float, omega: float | None) -> None:
        try:
            options, posted = replace(self._options, eta=eta, omega=omega), 0.0
            names = given_methods(methods)
            with one_blas_thread():
                for race in compare(
                    self._system, names, options, cancelled.is_set, seeds=self._seeds
                ):
                    if cancelled.is_set():
                        return
                    if monotonic() - posted > _REFRESH:
                        self._post(cancelled, self._update_for(race))
                        posted = monotonic()
            self._post(cancelled, self._update_for(race, Race(race, self._given.A)))
        except InputError as error:
            empty = convergence_figure(None, **self._axes)
            self._post(cancelled, _Update(empty, html.notes_html([("", str(error))])))

    def _update_for(self, race: Comparison, finished: Race | None = None) -> _Update:
        return _Update(
            convergence_figure(race, **self._axes), html.table(results_table(race)), finished
        )

    def _post(self, cancelled: Event, update: _Update) -> None:
        """The panes change on the event loop of the server or the notebook, if there is one."""
        with self._lock:
            if cancelled.is_set():
                return
            is_scheduled, self._latest = self._latest is not None, update
        if self._loop is None:
            self._show_latest()
        elif not (is_scheduled or self._loop.is_closed()):
            self._loop.call_soon_threadsafe(self._show_latest)

    def _show_latest(self) -> None:
        if self._loop and self._plot.is_connecting:
            self._loop.call_later(_REFRESH, self._show_latest)
            return
        with self._lock:
            update, self._latest = self._latest, None
            if update:
                self._plot.object, self._table.object = update.figure, update.table
                self._set_race(update.finished)

    def _set_race(self, race: Race | None) -> None:
        if race is not self.race:
            with param.edit_constant(self):
                self.race = race
