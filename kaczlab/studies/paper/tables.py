"""An experiment as a table of text, the paper's figures beside ours, for a terminal or a page."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from kaczlab.problems.gallery import PAPER_MATRICES
from kaczlab.studies.comparison_text import TIME
from kaczlab.studies.formatting import MISSING, count, duration, listing, percent, small
from kaczlab.studies.methods import LABELS
from kaczlab.studies.paper.experiments import (
    FIVE,
    NOISY,
    SUBSTITUTE,
    Experiment,
    Kind,
    Plan,
)
from kaczlab.studies.paper.findings import Case, Findings, Task, group_of, is_generated, matrix_of
from kaczlab.studies.paper.measuring import settings_of
from kaczlab.studies.paper.published import PUBLISHED
from kaczlab.studies.settings import Settings

FAILED = "fails"


@dataclass(frozen=True)
class Column:
    """`published` is false where the paper has no figure to set beside ours."""

    title: str
    field: str
    spell: Callable[[Any], str]
    published: bool = True


@dataclass(frozen=True)
class Row:
    """A method, a matrix, or (with no cells) the heading of the methods that follow.

    `cells` has the paper's and our text for each column; ours is empty until it is computed.
    """

    label: str
    settings: Settings
    missing: bool
    cells: tuple[tuple[str, str], ...] = ()
    task: Task | None = None

    @property
    def method(self) -> str | None:
        return self.task.method if isinstance(self.task, Case) else None


def _median(steps: float) -> str:
    """The median of ten counts may lie halfway between two."""
    return f"{steps:,.1f}".removesuffix(".0")


_OUTER, _INNER = Column("outer steps", "outer", _median), Column("inner steps", "inner", count)
_ERROR = Column("error", "error", small)
_SIZE = Column("m", "m", count), Column("n", "n", count), Column("density of A", "density", percent)
COLUMNS = {
    Kind.RESULTS: (
        _OUTER,
        _INNER,
        Column("ω", "omega", lambda omega: f"{omega:.2f}".removesuffix("0")),
        Column(TIME, "seconds", duration),
        Column("tuning time", "tuning_seconds", duration),
        _ERROR,
    ),
    Kind.NOISE: tuple(
        replace(column, published=False)
        for column in (
            Column("status", "status", str),
            _OUTER,
            _INNER,
            Column("least ‖Aᵀr‖ / ‖Aᵀb‖", "normal", small),
            Column("residual", "residual", small),
            Column("error against A⁺b", "error", small),
        )
    ),
    Kind.MATRICES: (*_SIZE, Column("rank", "rank", count), Column("κ", "cond", small)),
    Kind.DENSITY: (
        *_SIZE,
        Column("AAᵀ estimated", "estimated", percent),
        Column("AAᵀ actual", "actual", percent),
    ),
}


def rows(plan: Plan, name: str, found: Findings) -> list[Row]:
    experiment, table = plan.experiments[name], []
    for heading, tasks in groupby(experiment.tasks, group_of):
        for index, task in enumerate(tasks):
            missing = matrix_of(task) in plan.missing
            cells = tuple(
                (_text(PUBLISHED, task, column), _text(found, task, column))
                for column in COLUMNS[experiment.kind]
            )
            if isinstance(task, str):
                table.append(Row(task, Settings(matrix=task), missing, cells, task))
                continue
            if index == 0:
                table.append(Row(heading, settings_of(task).changed(methods=FIVE), missing))
            table.append(Row(LABELS[task.method], settings_of(task), missing, cells, task))
    return table


def caveats(experiment: Experiment) -> list[str]:
    """What a reader has to know before comparing the columns."""
    matrices = set(map(matrix_of, experiment.tasks))
    notes = {
        "The paper’s times are MATLAB’s, on a 1.8 GHz Core i5-8265U: compare them with each other, "
        "not with ours. Both include tuning and AAᵀ; ★ is the fastest.": experiment.kind
        is Kind.RESULTS,
        "The RANDL matrices are ours: the paper’s were never published. They have the same size, "
        "density and κ. Their singular values, uniform in [1/κ, 1], are inferred from the paper’s "
        "counts.": any(map(is_generated, matrices)),
        "The paper shows this experiment only in plots: no method converges, and the least "
        "‖Aᵀr‖ / ‖Aᵀb‖ rises with ε. Our solver stops as “inconsistent” once it has shown that no "
        "x reaches the tolerance.": experiment.kind is Kind.NOISE,
        "The error is ‖x − A⁺b‖ / ‖A⁺b‖ for the noisy b. So x is measured against the "
        "least-squares solution of the noisy system, and not against the solution without "
        "noise.": experiment.kind is Kind.NOISE,
        f"The paper uses {NOISY}, which is missing here, so {SUBSTITUTE} replaces it until "
        f"“kaczlab fetch {NOISY.removesuffix('T')}” has run.": (
            experiment.kind is Kind.NOISE and SUBSTITUTE in matrices
        ),
    }
    return [note for note, applies in notes.items() if applies]


def missing_matrices(plan: Plan, *names: str) -> list[str]:
    """What these experiments lack, each matrix once and with no final T."""
    used = map(matrix_of, plan.tasks(*names))
    return list(dict.fromkeys(name.removesuffix("T") for name in used if name in plan.missing))


def missing_note(plan: Plan, *names: str) -> str:
    """What these experiments lack, and how to get it."""
    if not (lacking := missing_matrices(plan, *names)):
        return ""
    entries = listing([f"{name} ({PAPER_MATRICES[name]})" for name in lacking])
    return (
        f"Missing: {entries}, of the SuiteSparse Matrix Collection. With a network, run "
        f"“kaczlab fetch {' '.join(lacking)}”. Without one, put the .mat files from "
        "sparse.tamu.edu into a folder that KACZLAB_DATA names."
    )


def _text(findings: Findings, task: Task, column: Column) -> str:
    if task not in findings:
        return ""
    if isinstance(task, str):
        return column.spell(getattr(findings.facts[task], column.field))
    run = findings.runs[task]
    if not (run.converged or task.noise) and column.field not in ("omega", "tuning_seconds"):
        return FAILED if column is _OUTER else MISSING
    value = getattr(run, column.field)
    star = "★ " if column.field == "seconds" and _is_fastest(findings, task) else ""
    return MISSING if value is None else star + column.spell(value)


def _is_fastest(findings: Findings, case: Case) -> bool:
    rivals = [findings.runs.get(replace(case, method=method)) for method in FIVE]
    times = [run.seconds or 0 for run in rivals if run and run.converged]
    return None not in rivals and findings.runs[case].seconds == min(times)
