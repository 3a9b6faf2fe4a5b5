"""`profile`, for scripts and notebooks. Only `Study.plot` loads HoloViews."""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from time import monotonic
from typing import Any

from kaczlab.errors import InputError
from kaczlab.figures import Table
from kaczlab.figures.files import FIGURE_KINDS, SIZES, figure_file
from kaczlab.figures.renderers.terminal import table_text
from kaczlab.library.race import Race
from kaczlab.library.running import check_choice, one_blas_thread, options_of, write
from kaczlab.solvers.methods import Method
from kaczlab.solvers.options import check_whole
from kaczlab.studies.exports import html
from kaczlab.studies.exports.files import KINDS
from kaczlab.studies.given import given_methods, system_for_profile
from kaczlab.studies.profile import study
from kaczlab.studies.profile.exports import profile_file
from kaczlab.studies.profile.figures import density_figure, profile_figure
from kaczlab.studies.profile.ratios import COSTS, density_points
from kaczlab.studies.profile.sets import named_sources
from kaczlab.studies.profile.table import costs_table
from kaczlab.studies.settings import STOPS

Source = str | PathLike[str]

_REFRESH = 0.25  # seconds between two versions of the line of progress


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """What `profile` returns. It prints as a table of the inner steps."""

    _profile: study.Profile

    @property
    def races(self) -> dict[str, Race]:
        """By the names of the matrices on which every method has ended."""
        return {name: Race(race) for name, race in self._profile.races.items()}

    @property
    def failures(self) -> dict[str, str]:
        """For each matrix that could not be read or used, a sentence with the cause."""
        return {entry.name: entry.error for entry in self._profile.entries if entry.error}

    def plot(self, against: str = "inner") -> Any:
        """The profiles as a HoloViews overlay, by "inner", "operations" or "seconds"."""
        self._check(against)
        from kaczlab.figures.renderers.holoviews import overlay

        return overlay(profile_figure(self._profile, against), "tau", "share")

    def save(
        self, path: Source, against: str = "inner", *, size: str = "paper", by_density: bool = False
    ) -> None:
        """Write the profiles (.pdf, .svg, .png), the table (.tex, .csv, .json) or a report (.html).

        `size` is "paper" or "slide". With `by_density` the figure is GK's cost over NE-SOR's.
        """
        self._check(against)
        check_choice("size", size, SIZES)
        if not by_density:
            write(path, KINDS, lambda kind: profile_file(self._profile, against, kind, size))
        elif density_points(self._profile, against):
            figure = density_figure(self._profile, against)
            write(path, FIGURE_KINDS, lambda kind: figure_file(figure, kind, size))
        else:
            raise InputError(
                "by_density needs gk and ne-sor, and a matrix that one of them solves."
            )

    def __repr__(self) -> str:
        return table_text(self._table())

    def _repr_html_(self) -> str:
        return html.table(self._table())

    def _table(self) -> Table:
        table = costs_table(self._profile, "inner")
        return replace(table, notes=[*table.notes, *self._profile.notes()])

    def _check(self, cost: str) -> None:
        check_choice("against", cost, COSTS)
        if not self._profile.races:
            raise InputError("No matrix was finished, so there is no profile.")


def profile(
    matrices: Mapping[str, Any] | Iterable[Source] | Source,
    methods: Iterable[str | Method] | None = None,
    *,
    outer: str | None = None,
    seeds: int = 1,
    noise: float = 0.0,
    stop: str = "residual",
    progress: bool = True,
    **options: Any,
) -> Study:
    """Race the methods on each matrix in turn. Ctrl-C ends the run, and keeps what is finished.

    A matrix that cannot be read is named in the table, and the others go on.

    Parameters
    ----------
    matrices
        Names of sets and matrices, and paths. Or a dict that has, for each name, A, the pair
        (A, b), what `load` returned, a matrix's name or a path. A missing b is generated.
    methods, outer, seeds, options
        As for `compare`.
    noise
        Each entry of b is changed at random by up to this share of itself.
    stop
        The test that ends a solve: "residual", "error" (against A⁺b) or "discrepancy".
    progress
        Whether to show on standard error what is running.
    """
    names, settings = given_methods(methods, outer), options_of("profile", options)
    seeds = check_whole("seeds", seeds, 1)
    check_choice("stop", stop, STOPS)
    if stop == "discrepancy" and not noise:
        raise InputError('stop="discrepancy" needs a noise level: give noise.')
    systems = {
        name: partial(system_for_profile, name, given, settings.seed, noise)
        for name, given in _by_name(matrices).items()
    }
    states = study.profile(systems, names, settings, seeds=seeds, stop=stop)
    state = next(states)
    try:
        with one_blas_thread(), _progress_line(progress) as show:
            for state in states:
                show(state)
    except KeyboardInterrupt:
        state = state.interrupted()
        print(f"Interrupted after {len(state.races)} of {len(systems)} matrices.", file=sys.stderr)
    return Study(state)


def _by_name(matrices: Any) -> Mapping[str, Any]:
    if isinstance(matrices, Mapping):
        named = {str(name): given for name, given in matrices.items()}
    else:
        is_one = isinstance(matrices, str | PathLike) or not isinstance(matrices, Iterable)
        listed = [matrices] if is_one else list(matrices)
        if not all(isinstance(one, str | PathLike) for one in listed):
            raise InputError(
                'Give each array a name, as in profile({"mine": (A, b), "other": A2}).'
            )
        named = named_sources(map(os.fspath, listed))
    if not named:
        raise InputError("matrices is empty. Give at least one.")
    return named


@contextmanager
def _progress_line(shown: bool) -> Iterator[Any]:
    """A terminal or a notebook gets one line that changes; a log gets a line for each matrix."""
    in_place = sys.stderr.isatty() or "ipykernel" in sys.modules
    width, last, matrix = shutil.get_terminal_size().columns - 1, 0.0, None

    def show(state: study.Profile) -> None:
        nonlocal last, matrix
        is_due = state.current != matrix or (in_place and monotonic() - last > _REFRESH)
        if shown and state.current and is_due:
            last, matrix = monotonic(), state.current
            text = "".join(sign if sign.isprintable() else "?" for sign in state.position)
            sys.stderr.write(
                f"\r{text:{width}.{width}}" if in_place else f"{text.rpartition(': ')[0]}\n"
            )
            sys.stderr.flush()

    try:
        yield show
    finally:
        sys.stderr.write(f"\r{'':{width}}\r" * (shown and in_place))
