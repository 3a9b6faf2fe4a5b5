"""`compare`, for scripts and notebooks. Only `Race.plot` loads HoloViews."""

import logging
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from html import escape
from os import PathLike
from threading import Event as Flag
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.figures.files import SIZES
from kaczlab.figures.renderers.terminal import table_text
from kaczlab.library.running import check_choice, one_blas_thread, options_of, write
from kaczlab.solvers.api import Callback, Stopped
from kaczlab.solvers.core.inputs import as_vector
from kaczlab.solvers.events import Event
from kaczlab.solvers.methods import Method
from kaczlab.solvers.options import Options, check_whole
from kaczlab.solvers.result import Result
from kaczlab.studies import comparison
from kaczlab.studies.comparison_text import AXES, MEASURES, facts
from kaczlab.studies.convergence import convergence_figure
from kaczlab.studies.exports import html
from kaczlab.studies.exports.files import KINDS, FileOptions, comparison_file
from kaczlab.studies.exports.results import TIME_NOTE, results_table
from kaczlab.studies.given import given_methods, given_system
from kaczlab.studies.methods import start


@dataclass(frozen=True, eq=False, repr=False)
class Race:
    """What `compare` returns. It prints as a table, in a terminal and in a notebook."""

    _race: comparison.Comparison
    _A: csr_array | None = None  # for the report's panel of AAᵀ

    @property
    def results(self) -> dict[str, Result]:
        """By the methods' names, with the first seed. A method in `failures` has no result."""
        return self._race.results

    @property
    def runs(self) -> dict[str, list[Result]]:
        """The results with each seed. A method that is not random has one."""
        return {name: self._race.all_results(name) for name in self.results}

    @property
    def failures(self) -> Mapping[str, str]:
        """For each method that raised an error, a sentence with the cause."""
        return self._race.failures

    def plot(
        self, against: str = "inner", measure: str = "residual", *, log_x: bool = False
    ) -> Any:
        """The convergence curves as a HoloViews overlay, which composes with `*` and `+`.

        `against` is "inner", "outer", "operations" or "seconds". `measure` is "residual", "error"
        (against A⁺b) or "normal", ‖Aᵀr‖ / ‖Aᵀb‖. Several seeds give their median and a band.
        """
        self._check_axes(against, measure)
        from kaczlab.figures.renderers.holoviews import overlay

        return overlay(
            convergence_figure(self._race, against, measure, log_x=log_x), against, measure
        )

    def save(
        self,
        path: str | PathLike[str],
        against: str = "inner",
        measure: str = "residual",
        *,
        log_x: bool = False,
        size: str = "paper",
    ) -> None:
        """Write a figure (.pdf, .svg, .png), the table (.tex, .csv, .json) or a report (.html).

        The figure has two panels: as in `plot`, and against time. Its `size` is "paper" or "slide".
        """
        self._check_axes(against, measure)
        check_choice("size", size, SIZES)
        options = FileOptions(against, measure, log_x, size)
        write(path, KINDS, lambda kind: comparison_file(self._race, kind, options, self._A))

    def __repr__(self) -> str:
        return f"{self._heading()}\n\n{table_text(results_table(self._race, caption=TIME_NOTE))}"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self._heading())}</p>{html.table(results_table(self._race))}"

    def _check_axes(self, cost: str, measure: str) -> None:
        check_choice("against", cost, AXES)
        check_choice("measure", measure, MEASURES)
        if measure == "error" and self._race.summary.floor is None:
            raise InputError(
                "A is too large for a dense SVD, so the error is not known. Give x_true."
            )

    def _heading(self) -> str:
        return " · ".join(facts(self._race.summary))


def compare(
    A: MatrixLike,
    b: MatrixLike,
    methods: Iterable[str | Method] | None = None,
    *,
    outer: str | None = None,
    seeds: int = 1,
    x0: MatrixLike | None = None,
    x_true: MatrixLike | None = None,
    callback: Callback | None = None,
    **options: Any,
) -> Race:
    """Solve Ax = b with each method in turn, on one BLAS thread so that their times compare.

    A method that raises an error is logged and named in the table, and the others go on.

    Parameters
    ----------
    methods
        Names, "lstsq" among them, your own rules and iterations, their variants and their twins
        `.alone`. By default the paper's five.
    outer
        "gmres", "alone" or "both" runs each iteration that way, however it was named.
    seeds
        How often a random method runs, with the seeds from `seed` on and the same b.
    x_true
        Every method stops on its error against this x, which the table and the plots then show.
    x0, callback, options
        The keywords of `solve`, for every method. A callback that returns True stops one solve.
    """
    names = given_methods(methods, outer)
    settings, seeds = options_of("compare", options), check_whole("seeds", seeds, 1)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}.")
    system = given_system(A, b)
    first, solution = (
        None if x is None else as_vector(x, name, system.A.shape[1], "column", A)
        for name, x in (("x0", x0), ("x_true", x_true))
    )
    if solution is None:
        system = system.with_reference()
    else:
        system = replace(system, reference=solution, reference_name="x_true")
    snapshots = comparison.compare(
        system,
        names,
        settings,
        seeds=seeds,
        stop="residual" if solution is None else "error",
        start=partial(_events, first, callback),
        take_turns=False,
    )
    with one_blas_thread():
        race = deque(snapshots, maxlen=1).pop()
    for cause in race.failures.values():
        logging.getLogger("kaczlab").warning(cause)
    return Race(race, system.A)


def _events(
    x0: Array | None,
    callback: Callback | None,
    name: str,
    A: MatrixLike,
    b: Array,
    options: Options,
    _: Stopped,
    x_true: Array | None = None,
) -> Iterator[Event]:
    stop = Flag()
    for event in start(name, A, b, options, stop.is_set, x0, x_true):
        answer = None if callback is None else callback(event)
        if isinstance(answer, bool | np.bool_) and answer:
            stop.set()
        yield event
