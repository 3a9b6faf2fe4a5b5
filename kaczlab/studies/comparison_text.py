"""How a comparison is put into plain words, the same on the page and in the exports."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from statistics import median

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.clock import CLOCK
from kaczlab.solvers.core.stops import DISCREPANCY_FACTOR
from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Result, Status
from kaczlab.solvers.user_rules.steps import python_note
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.formatting import MISSING, count, duration, listing, percent, small
from kaczlab.studies.methods import LABELS, LEAST_SQUARES, equal_alone, is_random, runs_alone
from kaczlab.studies.system import Summary
from kaczlab.studies.trace import Trace

TIME, CLOCK_SECONDS = f"{CLOCK} time", f"{CLOCK} seconds"
AXES = {
    "inner": "inner steps",
    "outer": "outer steps",
    "operations": "operations, by the paper’s cost model",
    "seconds": f"{CLOCK_SECONDS}, with tuning and AAᵀ",
}
MEASURES = {
    "residual": "‖b − Ax‖ / ‖b‖",
    "error": "‖x − A⁺b‖ / ‖A⁺b‖",
    "normal": "‖Aᵀr‖ / ‖Aᵀb‖",
}
COLUMNS = {
    "outer": "GMRES steps; for an iteration alone, the points of its curve",
    "inner": "All row steps, without those of tuning",
    "ω": "The relaxation used",
    "ℓmax": "The most row steps in one outer step",
    "time": f"The {TIME}, which includes the next two columns",
    "tuning time": "The time for finding ℓmax and ω",
    "AAᵀ time": "The time for forming rows of AAᵀ",
    "residual": "The true ‖b − Ax‖ / ‖b‖",
    "error": "‖x − A⁺b‖ / ‖A⁺b‖",
}
_SPELLINGS: tuple[Callable[[float], str], ...] = (
    *(count, count, "{:.3g}".format, count),
    *(duration, duration, duration, small, small),
)
_OUTCOMES = {Status.MAXITER: "step limit reached", Status.TIME_LIMIT: "time limit reached"}


@dataclass(frozen=True)
class Row:
    """A line of the table, with one text in `cells` for each of COLUMNS.

    Over several seeds a cell is the median, and its entry in `ranges` is "least to largest".
    """

    method: str
    label: str
    status: str
    cells: list[str]
    ranges: list[str]
    fastest: bool
    pinned: bool


def facts(summary: Summary) -> list[str]:
    m, n = summary.shape
    return [
        f"{m:,} × {n:,}",
        f"{summary.nonzeros:,} nonzeros",
        "tall" if m > n else "wide" if m < n else "square",
        *(["complex"] if summary.is_complex else []),
        summary.origin,
        *([f"noise up to {percent(summary.noise)}"] if summary.noise else []),
    ]


def options_line(options: Options) -> str:
    parts = (
        f"η = {options.eta:.3g}",
        "ω tuned" if options.omega is None else f"ω = {options.omega:.3g}",
        "ℓmax tuned" if options.max_inner is None else f"ℓmax = {options.max_inner:,}",
        f"tolerance {small(options.rtol)}",
        f"at most {count(options.maxiter)} outer steps",
        f"seed {options.seed}",
    )
    return " · ".join(parts)


def labelled_methods(
    race: Comparison, pinned: Comparison | None
) -> Iterator[tuple[Comparison, str, str, bool]]:
    """The race's methods and then the pinned run's, each as (its race, name, label, is pinned)."""
    yield from ((race, name, LABELS[name], False) for name in race.methods)
    if pinned:
        yield from ((pinned, name, f"{LABELS[name]} (pinned)", True) for name in pinned.methods)


def rows(race: Comparison, pinned: Comparison | None = None) -> list[Row]:
    fastest = race.fastest if len(race.traces) > 1 else None
    table = []
    for source, method, label, is_pinned in labelled_methods(race, pinned):
        columns = zip(*map(_figures, source.runs(method)), strict=True)
        texts = [_summed_up(*pair) for pair in zip(columns, _SPELLINGS, strict=True)]
        cells, ranges = [cell for cell, _ in texts], [span for _, span in texts]
        best = method == fastest and not is_pinned
        table.append(Row(method, label, standing(source, method), cells, ranges, best, is_pinned))
    return table


def status(result: Result) -> str:
    return _OUTCOMES.get(result.status, result.status.value)


def standing(race: Comparison, method: str) -> str:
    """How the method has ended, or what it is doing."""
    results = race.all_results(method)
    if method in race.failures:
        return "failed"
    if method in race.waiting:
        return "compiling"
    if method not in race.unfinished:
        if results and _has_fitted(race, method):
            return "reached A⁺b"
        return _outcome(results) if results else "stopped"
    if results and len(results) < race.seeds and is_random(method):
        return f"seed {len(results) + 1} of {race.seeds}"
    progress = race.runs(method)[0].progress
    return _outcome(results) if results else progress.phase.value if progress else "waiting"


def step_name(race: Comparison, method: str, record: Array) -> str:
    """Where a record of a trace lies. An iteration alone is better counted in sweeps."""
    if not runs_alone(method):
        return f"step {count(float(record['outer']))}"
    sweeps = record["inner"] / race.summary.shape[0]
    return f"sweep {count(sweeps) if sweeps >= 10 else format(sweeps, '.2g')}"


def remarks(race: Comparison) -> list[tuple[str, str]]:
    """What the table cannot show, such as why a method failed: whom it is about, and its text."""
    return _by_text(race, _remarks_on)


def warnings(race: Comparison) -> list[tuple[str, str]]:
    """The solver's warnings that an answer may mislead: whom each is about, and its text."""
    return _by_text(race, _warnings_of)


def stop_test(race: Comparison) -> str:
    """The test that a method of this race has met if it has converged."""
    options = race.options
    if race.stop == "error":
        true = race.summary.reference_name
        return f"‖x − {true}‖ / ‖{true}‖ ≤ {small(options.rtol)}"
    if DISCREPANCY_FACTOR * options.noise_level > options.rtol:
        level = f"the noise level, {small(options.noise_level)}"
        return f"{MEASURES['residual']} ≤ {DISCREPANCY_FACTOR:g} × {level}"
    return f"{MEASURES['residual']} ≤ {small(options.rtol)}"


def _by_text(
    race: Comparison, texts_on: Callable[[Comparison, str], Iterator[str]]
) -> list[tuple[str, str]]:
    subjects: dict[str, list[str]] = {}
    for name in race.methods:
        for text in dict.fromkeys(texts_on(race, name)):
            subjects.setdefault(text, []).append(LABELS[name])
    return [(listing(names), text) for text, names in subjects.items()]


def _warnings_of(race: Comparison, method: str) -> Iterator[str]:
    return (text for result in race.all_results(method) for text in result.warnings)


def _figures(run: Trace) -> tuple[float | None, ...]:
    """One for each of COLUMNS. A solve that has not ended has those of the last x it formed."""
    if (result := run.result) is None:
        if not len(run.samples):
            return (None,) * len(COLUMNS)
        outer, inner, _, seconds, residual, error, _ = run.samples[-1].tolist()
        return (
            outer,
            inner,
            run.omega,
            None,
            seconds if outer else None,
            None,
            None,
            residual,
            error,
        )
    times = [part or None for part in (result.seconds, result.tuning_seconds, result.gram_seconds)]
    cap = None if runs_alone(run.method) else result.max_inner
    counts = [result.outer, result.inner, result.omega, cap]
    return (*counts, *times, result.residual, run.error)


def _summed_up(figures: Sequence[float | None], spell: Callable[[float], str]) -> tuple[str, str]:
    if not (known := [figure for figure in figures if figure is not None]):
        return MISSING, ""
    least, largest = spell(min(known)), spell(max(known))
    return spell(median(known)), "" if least == largest else f"{least} to {largest}"


def _has_fitted(race: Comparison, method: str) -> bool:
    """Row steps end about as far from A⁺b as the least residual is large. REK ends far nearer."""
    near = 0.01 * (race.summary.floor or 0)
    return all(
        run.result and run.result.status is Status.INCONSISTENT and (run.error or inf) < near
        for run in race.runs(method)
    )


def _outcome(results: list[Result]) -> str:
    (commonest, times), *others = Counter(map(status, results)).most_common()
    return f"{commonest} in {times} of {len(results)}" if others else commonest


def _remarks_on(race: Comparison, method: str) -> Iterator[str]:
    if method in race.failures:
        yield race.failures[method]
    if not (results := race.all_results(method)):
        return
    worst = max(results, key=lambda result: not result.converged)
    if worst.status not in (Status.CONVERGED, Status.STOPPED):
        yield worst.message
    elif method == "auto" and worst.outer:
        yield f"It chose {worst.plan}."
    elif note := python_note(worst.message):
        yield note
    if worst.converged and race.stop != "residual" and method != LEAST_SQUARES:
        yield f"The test that was met is {stop_test(race)}."
    if worst.status in (Status.CONVERGED, Status.STOPPED):  # else they are in its message
        yield from _warnings_of(race, method)
    if any(equal_alone(method, other) for other in race.methods if other != method):
        yield "These take the same steps, so their curves by work coincide."
    if worst.tuning.bounded:
        yield "Tuning reached its bound on ℓmax before it reached η."
    if len(results) > 1:
        yield f"The figures are medians of {len(results)} seeds. A band in a plot spans them all."
