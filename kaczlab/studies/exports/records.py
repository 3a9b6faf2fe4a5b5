"""Results as flat records, for JSON and CSV."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Any

from kaczlab.solvers.result import Result
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import labelled_methods
from kaczlab.studies.system import Summary
from kaczlab.studies.trace import Trace

Record = dict[str, Any]

_FIELDS = (
    *("method", "status", "converged", "message", "plan", "residual", "outer", "inner"),
    *("omega", "max_inner", "seconds", "tuning_seconds", "gram_seconds", "warnings"),
)
_SAMPLED = {"true_residual": "residual", "error": "error", "normal_residual": "normal"}


def result_record(summary: Summary, result: Result) -> Record:
    fields = {name: getattr(result, name) for name in _FIELDS}
    operations = float(result.history.operations[-1])
    return {**_system(summary), **fields, "operations": operations, "notes": summary.notes}


def failure_record(summary: Summary, method: str, cause: str) -> Record:
    said = {"method": method, "status": "failed", "converged": False, "message": cause}
    fields = dict.fromkeys((*_FIELDS, "operations")) | said
    return {**_system(summary), **fields, "notes": summary.notes}


def results(race: Comparison, pinned: Comparison | None = None) -> Iterator[Record]:
    """A record for each run that has ended, and for each method that failed."""
    for source, run, which in _runs(race, pinned):
        if run.result:
            yield result_record(source.summary, run.result) | {"error": run.error} | which
        if run.method in source.failures and run is source.runs(run.method)[-1]:
            failed = failure_record(source.summary, run.method, source.failures[run.method])
            yield failed | {"error": None} | which | {"seed": which["seed"] + bool(run.result)}


def histories(race: Comparison, pinned: Comparison | None = None) -> Iterator[Record]:
    """A record for each outer step. The true residual and the errors exist where x was formed."""
    for source, run, which in _runs(race, pinned):
        samples = {sample["outer"]: sample for sample in run.samples}
        for step in run.steps:
            sample = samples.get(step["outer"])
            yield {
                "matrix": source.summary.name,
                "method": run.method,
                "outer": int(step["outer"]),
                "inner": int(step["inner"]),
                **{name: float(step[name]) for name in ("operations", "seconds", "residual")},
                **{
                    header: None if sample is None else float(sample[name])
                    for header, name in _SAMPLED.items()
                },
                **which,
            }


def json_text(records: Record | Iterable[Record]) -> str:
    """JSON has no NaN and no infinity, so they become null."""
    whole = _finite(records) if isinstance(records, dict) else list(map(_finite, records))
    return json.dumps(whole, indent=2)


def _runs(
    race: Comparison, pinned: Comparison | None
) -> Iterator[tuple[Comparison, Trace, Record]]:
    for source, method, _, is_pinned in labelled_methods(race, pinned):
        for seed, run in enumerate(source.runs(method), source.options.seed):
            yield source, run, {"seed": seed, "pinned": is_pinned}


def _system(summary: Summary) -> Record:
    rows, cols = summary.shape
    size = {"rows": rows, "cols": cols, "nonzeros": summary.nonzeros}
    return {"matrix": summary.name, **size, "rhs": summary.origin}


def _finite(record: Record) -> Record:
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in record.items()
    }
