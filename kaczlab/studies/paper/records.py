"""Findings as flat records, for JSON and CSV. The paper's figures have keys that begin `paper_`."""

from collections.abc import Iterable
from dataclasses import asdict, fields
from math import isfinite
from typing import Any

from kaczlab.studies.paper.experiments import Plan
from kaczlab.studies.paper.findings import Facts, Figures, Findings, Task, matrix_of
from kaczlab.studies.paper.published import PUBLISHED

Record = dict[str, Any]

_IN_THE_PAPER = ("outer", "inner", "omega", "seconds", "tuning_seconds", "gram_seconds", "error")


def records(plan: Plan, found: Findings) -> list[Record]:
    """One for each task, though several tables hold it. Without a finding, our side is empty."""
    return [
        _record(task, found, "missing" if matrix_of(task) in plan.missing else "not run")
        for task in plan.tasks(*plan.experiments)
    ]


def _record(task: Task, found: Findings, absence: str) -> Record:
    if isinstance(task, str):
        names = [item.name for item in fields(Facts)]
        head = {"matrix": task, "status": "measured" if task in found else absence}
        ours = _values(found.facts.get(task), names)
        return head | ours | _values(PUBLISHED.facts[task], names, "paper_")
    ours = _values(found.runs.get(task), [item.name for item in fields(Figures)])
    ours["status"] = str(ours["status"] or absence)
    return asdict(task) | ours | _values(PUBLISHED.runs.get(task), _IN_THE_PAPER, "paper_")


def _values(figures: object, names: Iterable[str], prefix: str = "") -> Record:
    return {prefix + name: _plain(name, getattr(figures, name, None)) for name in names}


def _plain(name: str, value: Any) -> Any:
    """JSON has no NaN, and a count is whole unless it is a median of two."""
    if not isinstance(value, float):
        return value
    if name in ("outer", "inner", "max_inner") and value.is_integer():
        return int(value)
    return value if isfinite(value) else None
