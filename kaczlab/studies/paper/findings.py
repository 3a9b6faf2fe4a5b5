"""The figures of an experiment, in one form whether they are the paper's or ours."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from kaczlab.solvers.result import Status
from kaczlab.studies.methods import LABELS

ETA = 0.1  # of every experiment but the η study


@dataclass(frozen=True)
class Case:
    """One method on one problem. The matrix has the paper's name: a final T transposes it."""

    matrix: str
    method: str
    eta: float = ETA
    noise: float = 0.0


@dataclass(frozen=True)
class Figures:
    """Medians over the runs of a case. The paper gives none of those after `error`.

    `normal` is the least ‖Aᵀr‖ / ‖Aᵀb‖ along the way, and is watched under noise only.
    """

    status: Status
    outer: float | None
    inner: float | None
    omega: float | None
    seconds: float | None
    tuning_seconds: float | None
    gram_seconds: float | None
    error: float | None
    residual: float | None = None
    max_inner: float | None = None
    normal: float | None = None

    @property
    def converged(self) -> bool:
        return self.status is Status.CONVERGED


@dataclass(frozen=True)
class Facts:
    """A matrix. `estimated` and `actual` are the density of AAᵀ."""

    m: int
    n: int
    density: float
    rank: int
    cond: float
    estimated: float
    actual: float


Task = Case | str  # a case to run, or the name of a matrix whose facts are wanted


@dataclass(frozen=True)
class Findings:
    runs: Mapping[Case, Figures] = field(default_factory=dict)
    facts: Mapping[str, Facts] = field(default_factory=dict)

    def __or__(self, other: "Findings") -> "Findings":
        return Findings({**self.runs, **other.runs}, {**self.facts, **other.facts})

    def __contains__(self, task: Task) -> bool:
        return task in self.runs or task in self.facts


def matrix_of(task: Task) -> str:
    return task if isinstance(task, str) else task.matrix


def group_of(task: Task) -> str:
    """The problem of a task in words, which is the same for the methods that race on it."""
    if isinstance(task, str):
        return task
    return f"{task.matrix}, " + (f"ε = {task.noise:g}" if task.noise else f"η = {task.eta:.2g}")


def describe(task: Task) -> str:
    if isinstance(task, str):
        return f"the facts of {task}"
    usual = task == Case(task.matrix, task.method)
    return f"{LABELS[task.method]} on {task.matrix if usual else group_of(task)}"


def is_generated(matrix: str) -> bool:
    """The paper's RANDL matrices were never published. Ours are of their kind, not the same."""
    return matrix.startswith("RANDL")
