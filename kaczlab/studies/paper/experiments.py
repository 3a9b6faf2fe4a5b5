"""Which runs make up each of the paper's tables, and which of them can be made here."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from kaczlab.errors import InputError
from kaczlab.problems.collection import at_hand
from kaczlab.solvers.methods import Group
from kaczlab.studies.methods import in_group
from kaczlab.studies.paper.findings import ETA, Case, Findings, Task, is_generated, matrix_of
from kaczlab.studies.paper.published import PUBLISHED

FIVE = in_group(Group.PAPER)
NOISES = (0.001, 0.01, 0.1)
NOISY, SUBSTITUTE = "Maragal_5T", "Maragal_3T"

_FAMILIES = {
    "full-rank": ("illc1850", "gen", "photogrammetry2"),
    "rank-deficient": ("Maragal_3", "Maragal_4", "Maragal_5"),
    "random": tuple(f"RANDL{power}" for power in range(1, 7)),
}


class Kind(StrEnum):
    RESULTS = "results"
    MATRICES = "matrices"
    DENSITY = "density"
    NOISE = "noise"


@dataclass(frozen=True)
class Experiment:
    brief: str
    title: str
    kind: Kind
    tasks: tuple[Task, ...]


def _results(family: str, shape: str) -> Experiment:
    names = [name + "T" * (shape == "wide") for name in _FAMILIES[family]]
    cases = tuple(Case(name, method) for name in names for method in FIVE)
    brief = f"{shape.capitalize()}, {family}"
    return Experiment(brief, f"Results: {shape}, {family} matrices", Kind.RESULTS, cases)


def _eta_study() -> Experiment:
    cases = sorted((c for c in PUBLISHED.runs if c.matrix == "Maragal_3T"), key=lambda c: c.eta)
    return Experiment("The η study", "The η study on Maragal_3T", Kind.RESULTS, tuple(cases))


def _noise(matrix: str) -> Experiment:
    cases = tuple(Case(matrix, method, ETA, noise) for noise in NOISES for method in FIVE)
    return Experiment("Noise", f"Noise in b, on {matrix}", Kind.NOISE, cases)


EXPERIMENTS = {
    "eta": _eta_study(),
    "wide-full-rank": _results("full-rank", "wide"),
    "wide-rank-deficient": _results("rank-deficient", "wide"),
    "tall-full-rank": _results("full-rank", "tall"),
    "tall-rank-deficient": _results("rank-deficient", "tall"),
    "noise": _noise(NOISY),
    "matrices": Experiment(
        "The matrices",
        "The matrices",
        Kind.MATRICES,
        tuple(m for m in PUBLISHED.facts if not m.endswith("T")),
    ),
    "density": Experiment(
        "Density of AAᵀ", "The density of AAᵀ", Kind.DENSITY, tuple(PUBLISHED.facts)
    ),
    "wide-random": _results("random", "wide"),
    "tall-random": _results("random", "tall"),
}


@dataclass(frozen=True)
class Plan:
    """Experiments by name, and the matrices of theirs that are not on this computer."""

    experiments: dict[str, Experiment]
    missing: frozenset[str]

    def tasks(self, *names: str) -> tuple[Task, ...]:
        """The tasks of these experiments, each once."""
        return tuple(dict.fromkeys(t for name in names for t in self.experiments[name].tasks))

    def pending(self, found: Findings, *names: str) -> tuple[Task, ...]:
        """What is left to do for these experiments, and can be done. The slow RANDL comes last."""
        tasks = sorted(self.tasks(*names), key=lambda task: is_generated(matrix_of(task)))
        return tuple(t for t in tasks if matrix_of(t) not in self.missing and t not in found)


def plan(names: Iterable[str] = EXPERIMENTS, matrices: Iterable[str] = PUBLISHED.facts) -> Plan:
    """The part of these experiments that is on these matrices. Nothing is ever downloaded."""
    wanted = _known(matrices, PUBLISHED.facts, "matrix")
    experiments = dict(EXPERIMENTS)
    if not at_hand(NOISY) and at_hand(SUBSTITUTE):
        experiments["noise"] = _noise(SUBSTITUTE)
    chosen = {}
    for name in _known(names, EXPERIMENTS, "table"):
        if tasks := tuple(t for t in experiments[name].tasks if matrix_of(t) in wanted):
            chosen[name] = replace(experiments[name], tasks=tasks)
    if not chosen:
        raise InputError("None of these matrices appears in that table of the paper.")
    return Plan(chosen, frozenset(name for name in wanted if not at_hand(name)))


def _known(given: Iterable[str], choices: Iterable[str], what: str) -> list[str]:
    names, known = list(given), list(choices)
    if unknown := [name for name in names if name not in known]:
        raise InputError(f"The paper has no {what} {unknown[0]!r}. It has {', '.join(known)}.")
    return names
