"""How a comparison is put into plain words, the same on the page and in the exports."""

from kaczlab.solvers.result import Result, Status
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.formatting import MISSING, count, duration, listing, percent, small
from kaczlab.studies.methods import LABELS
from kaczlab.studies.system import Summary
from kaczlab.studies.trace import Trace

AXES = {
    "inner": "inner steps",
    "outer": "outer steps",
    "operations": "operations, by the paper’s cost model",
    "seconds": "CPU seconds, with tuning and AAᵀ",
}
MEASURES = {
    "residual": "‖b − Ax‖ / ‖b‖",
    "error": "‖x − A⁺b‖ / ‖A⁺b‖",
    "normal": "‖Aᵀr‖ / ‖Aᵀb‖",
}
COLUMNS = {
    "outer": "GMRES steps",
    "inner": "Row steps in all, tuning apart",
    "ω": "The relaxation used",
    "ℓmax": "The most row steps in one outer step",
    "time": "CPU time, with the two parts that follow",
    "of it tuning": "Finding ℓmax and ω",
    "of it AAᵀ": "Forming rows of AAᵀ",
    "residual": "The true ‖b − Ax‖ / ‖b‖",
    "error": "‖x − A⁺b‖ / ‖A⁺b‖",
}
_OUTCOMES = {Status.MAXITER: "out of steps", Status.TIME_LIMIT: "out of time"}


def facts(summary: Summary) -> list[str]:
    m, n = summary.shape
    return [
        f"{m:,} × {n:,}",
        f"{summary.nonzeros:,} nonzeros",
        "tall" if m > n else "wide" if m < n else "square",
        *(["complex"] if summary.is_complex else []),
        summary.origin,
        *([f"noise {percent(summary.noise)}"] if summary.noise else []),
    ]


def status(result: Result) -> str:
    return _OUTCOMES.get(result.status, result.status)


def cells(trace: Trace) -> list[str]:
    """One text for each of COLUMNS. A solve that has not ended shows its counts so far."""
    if (result := trace.result) is None:
        counts = [count(last[name]) for last in trace.steps[-1:] for name in ("outer", "inner")]
        return counts + [MISSING] * (len(COLUMNS) - len(counts))
    omega = MISSING if result.omega is None else f"{result.omega:.3g}"
    parts = (result.seconds, result.tuning_seconds, result.gram_seconds)
    times = [duration(part) if part else MISSING for part in parts]
    counts = [count(result.outer), count(result.inner), omega, count(result.max_inner)]
    return [*counts, *times, small(result.residual), small(trace.error)]


def remarks(race: Comparison) -> list[tuple[str, str]]:
    """Why methods did not converge, and what `auto` chose: to whom each applies, and its text."""
    speakers: dict[str, list[str]] = {}
    for name, result in race.results.items():
        for remark in _remarks_on(result):
            speakers.setdefault(remark, []).append(LABELS[name])
    return [(listing(names), remark) for remark, names in speakers.items()]


def _remarks_on(result: Result) -> list[str]:
    said = [] if result.status in (Status.CONVERGED, Status.STOPPED) else [result.message]
    if result.method == "auto" and result.outer and result.plan not in "".join(said):
        said.append(f"It chose {result.plan}.")
    if result.tuning.bounded:
        said.append("Tuning reached its bound on ℓmax before it reached η.")
    return said
