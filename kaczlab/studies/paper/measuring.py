"""Running one of the paper's cases, as a generator that yields between short parts of the work."""

from collections.abc import Generator, Iterator, Mapping
from dataclasses import astuple, dataclass, replace
from statistics import median, mode

import numpy as np
from scipy.linalg import lstsq

from kaczlab.problems.loading import load_named
from kaczlab.solvers.api import iterate
from kaczlab.solvers.events import OuterStep, finish
from kaczlab.solvers.gram.density import measure_density
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Result
from kaczlab.studies.methods import Stopped
from kaczlab.studies.paper.experiments import NOISES
from kaczlab.studies.paper.findings import Case, Facts, Figures, Findings, Task
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import StudiedSystem, system_of

RUNS = {"quick": 1, "full": 10}
MODES = {"quick": "one run", "full": "medians of ten runs"}


@dataclass(frozen=True, eq=False)
class Prepared:
    """A matrix ready for its experiments: its facts, and its system with A⁺b at each noise."""

    facts: Facts
    systems: Mapping[float, StudiedSystem]


def settings_of(case: Case) -> Settings:
    """What makes Compare repeat the first run of this case."""
    return Settings(matrix=case.matrix, methods=(case.method,), eta=case.eta, noise=case.noise)


def prepare(matrix: str) -> Prepared:
    """One dense SVD gives the rank, the condition number and every A⁺b."""
    problem = load_named(matrix)
    A, (m, n) = problem.A, problem.A.shape
    systems = [system_of(Settings(matrix=matrix, noise=noise), problem) for noise in (0, *NOISES)]
    sides = np.column_stack([system.b for system in systems])
    shortest, _, rank, sigma = lstsq(A.toarray(), sides, cond=max(m, n) * np.finfo(float).eps)
    gram = finish(measure_density(A))
    cond = float(sigma[0] / sigma[rank - 1])
    return Prepared(
        Facts(m, n, A.nnz / (m * n), int(rank), cond, gram.estimated, gram.actual),
        {s.noise: replace(s, reference=x) for s, x in zip(systems, shortest.T, strict=True)},
    )


def measure(
    task: Task, matrix: Prepared, runs: int, limits: Options, stopped: Stopped
) -> Generator[None, None, Findings]:
    """The medians of `runs` solves of the same b, within `limits`. Nothing, if it is stopped."""
    if isinstance(task, str):
        return Findings(facts={task: matrix.facts})
    rule, solves = METHODS[task.method].rule, []
    for seed in range(runs):
        options = replace(limits, eta=task.eta, seed=seed)
        solves.append((yield from _solve(task, matrix.systems[task.noise], options, stopped)))
        if stopped():
            return Findings()
        if not (solves[0].converged or (rule and rule.random)):
            break  # it would fail alike each time, and a failure has no time worth a median
    statuses, *columns = zip(*map(astuple, solves), strict=True)
    medians = (None if None in column else median(column) for column in columns)
    return Findings({task: Figures(mode(statuses), *medians)})


def _solve(
    case: Case, system: StudiedSystem, options: Options, stopped: Stopped
) -> Generator[None, None, Figures]:
    normals = []
    events: Iterator[object] = iterate(system.A, system.b, case.method, options, stopped=stopped)
    for event in events:
        if case.noise and isinstance(event, OuterStep):
            normals.append(system.measure(event.solution())[2])
        yield None
    assert isinstance(event, Result)
    return Figures(
        status=event.status,
        outer=event.outer,
        inner=event.inner,
        omega=event.omega,
        seconds=event.seconds,
        tuning_seconds=event.tuning_seconds,
        gram_seconds=event.gram_seconds,
        error=system.measure(event.x)[1],
        residual=event.residual,
        max_inner=event.max_inner,
        normal=float(np.nanmin(normals)) if normals else None,
    )
