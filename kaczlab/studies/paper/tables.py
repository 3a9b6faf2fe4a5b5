"""An experiment as a table, with the paper's figures beside ours."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

from kaczlab.figures import Cell, Column, Row, Table
from kaczlab.studies.comparison_text import TIME
from kaczlab.studies.formatting import MISSING, count, duration, percent, small
from kaczlab.studies.methods import LABELS
from kaczlab.studies.paper.experiments import FIVE, Experiment, Kind, Plan
from kaczlab.studies.paper.findings import Case, Findings, Task, group_of, matrix_of
from kaczlab.studies.paper.measuring import settings_of
from kaczlab.studies.paper.notes import caveats
from kaczlab.studies.paper.published import PUBLISHED
from kaczlab.studies.settings import Settings
from kaczlab.studies.style import style_of

_WHOLE_RACE = "+"  # ends the key of a heading, which stands for all five methods


@dataclass(frozen=True)
class Quantity:
    """`field` is of `Figures` or of `Facts`."""

    title: str
    field: str
    spell: Callable[[Any], str]


def _median(steps: float) -> str:
    """The median of ten counts may lie halfway between two."""
    return f"{steps:,.1f}".removesuffix(".0")


_OUTER, _INNER = Quantity("outer steps", "outer", _median), Quantity("inner steps", "inner", count)
_SIZE = (
    Quantity("m", "m", count),
    Quantity("n", "n", count),
    Quantity("density of A", "density", percent),
)
_QUANTITIES = {
    Kind.RESULTS: (
        _OUTER,
        _INNER,
        Quantity("ω", "omega", lambda omega: f"{omega:.2f}".removesuffix("0")),
        Quantity(TIME, "seconds", duration),
        Quantity("tuning time", "tuning_seconds", duration),
        Quantity("error", "error", small),
    ),
    Kind.NOISE: (
        Quantity("status", "status", str),
        _OUTER,
        _INNER,
        Quantity("least ‖Aᵀr‖ / ‖Aᵀb‖", "normal", small),
        Quantity("residual", "residual", small),
        Quantity("error against A⁺b", "error", small),
    ),
    Kind.MATRICES: (*_SIZE, Quantity("rank", "rank", count), Quantity("κ", "cond", small)),
    Kind.DENSITY: (
        *_SIZE,
        Quantity("AAᵀ estimated", "estimated", percent),
        Quantity("AAᵀ actual", "actual", percent),
    ),
}


def experiment_table(
    plan: Plan, name: str, found: Findings, coming: Collection[Task] = ()
) -> Table:
    """Our cells are empty until they are found. A row of a matrix at hand has a key."""
    experiment = plan.experiments[name]
    sides = {"paper": PUBLISHED, "ours": found}
    if experiment.kind is Kind.NOISE:  # the paper has only plots of it
        del sides["paper"]
    pairs = [(quantity, side) for quantity in _QUANTITIES[experiment.kind] for side in sides]
    rows = []
    for index, task in enumerate(experiment.tasks):
        missing = matrix_of(task) in plan.missing
        key = None if missing else str(index)
        first = Cell(group_of(task) + " (missing)" * missing)
        if isinstance(task, Case):
            if index == 0 or group_of(task) != group_of(experiment.tasks[index - 1]):
                rows.append(Row([first], key=key and key + _WHOLE_RACE))
            first = Cell(LABELS[task.method], stroke=style_of(task.method))
        cells = (_cell(sides[side], task, quantity) for quantity, side in pairs)
        rows.append(Row([first, *cells], key=key, tone="coming" * (task in coming)))
    subject = "method" if isinstance(experiment.tasks[0], Case) else "matrix"
    columns = (
        Column(side, group=one.title, tone=side)
        if "paper" in sides
        else Column(one.title, tone=side)
        for one, side in pairs
    )
    caption = " ".join([f"{experiment.title}.", *caveats(experiment)])
    return Table([Column(subject, left=True), *columns], rows, caption=caption)


def settings_of_row(experiment: Experiment, key: str) -> Settings:
    """What makes Compare repeat the first run of the row with this key."""
    task = experiment.tasks[int(key.removesuffix(_WHOLE_RACE))]
    if isinstance(task, str):
        return Settings(matrix=task)
    settings = settings_of(task)
    return settings.changed(methods=FIVE) if key.endswith(_WHOLE_RACE) else settings


def _cell(findings: Findings, task: Task, quantity: Quantity) -> Cell:
    if task not in findings:
        return Cell("")
    if isinstance(task, str):
        value = getattr(findings.facts[task], quantity.field)
        return Cell(quantity.spell(value), value)
    run = findings.runs[task]
    if not (run.converged or task.noise) and quantity.field not in ("omega", "tuning_seconds"):
        return Cell("fails" if quantity is _OUTER else MISSING)
    if (value := getattr(run, quantity.field)) is None:
        return Cell(MISSING)
    best = quantity.field == "seconds" and _is_fastest(findings, task)
    return Cell(quantity.spell(value), None if isinstance(value, str) else value, best=best)


def _is_fastest(findings: Findings, case: Case) -> bool:
    rivals = [findings.runs.get(replace(case, method=method)) for method in FIVE]
    times = [run.seconds or 0 for run in rivals if run and run.converged]
    return None not in rivals and findings.runs[case].seconds == min(times)
