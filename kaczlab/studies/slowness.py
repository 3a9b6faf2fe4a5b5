"""Why a method was slow, where the run itself shows it, and the settings that remedy it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from kaczlab.solvers.methods import METHODS, Outer
from kaczlab.solvers.result import Result, Status
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.formatting import count, small
from kaczlab.studies.methods import LABELS, twins
from kaczlab.studies.sweep import residual_at

# A reason is given only in a clear case. On the gallery, each remedy then helps.
MANY_STEPS = 100  # outer steps
FEW_ROWS = 0.25  # ℓmax, as a share of the rows
NEARLY_ALL = 0.9  # of the inner iterations
MOST_TIME = 0.75  # the share of a method's time
LEAST_SECONDS = 0.02  # below this no method is called slow
TIMES_WORSE = 2  # than the tuner's ω, or than the fastest method


@dataclass(frozen=True)
class Reason:
    """`remedy` names the `changes`, which are values of the fields of `Settings`."""

    text: str
    remedy: str
    changes: Mapping[str, object]


def reason_for_slowness(race: Comparison, tuned: Comparison | None = None) -> Reason | None:
    """The weightiest, for a race that has ended. `tuned` has the sweeps, if ω was set by hand."""
    found = (
        *_poor_omega(race, tuned),
        *_stalls_alone(race),
        *_short_iterations(race),
        *_long_tuning(race),
    )
    return next(iter(found), None)


def _slowest_first(race: Comparison, cost: str) -> list[tuple[str, Result]]:
    return sorted(race.results.items(), key=lambda pair: -getattr(pair[1], cost))


def _poor_omega(race: Comparison, tuned: Comparison | None) -> Iterator[Reason]:
    if (omega := race.options.omega) is None or tuned is None:
        return
    sweeps = {trace.method: trace for trace in tuned.traces if len(trace.sweep)}
    for name, _ in _slowest_first(race, "seconds"):
        if (trace := sweeps.get(name)) is None or trace.omega is None:
            continue
        left, least = residual_at(trace, omega), residual_at(trace, trace.omega)
        if left > TIMES_WORSE * least and left > race.options.eta:
            text = (
                f"ω = {omega:g} is far from the best for {LABELS[name]}: ℓmax steps leave "
                f"a residual of {small(left)}, against {small(least)} at ω = {trace.omega:g}."
            )
            yield Reason(text, "Tune ω", {"omega": None})


def _stalls_alone(race: Comparison) -> Iterator[Reason]:
    for name, result in _slowest_first(race, "residual"):
        inside, alone = twins(name) or ("", "")
        is_cut_off = result.status in (Status.MAXITER, Status.TIME_LIMIT)
        if name == alone and is_cut_off and inside not in race.methods:
            text = (
                f"{LABELS[name]} is still at a residual of {small(result.residual)} after "
                f"{count(result.inner)} inner steps: no outer iteration combines its steps."
            )
            yield Reason(text, "Run inside GMRES too", {"loop": "both"})


def _short_iterations(race: Comparison) -> Iterator[Reason]:
    """The tuner finds ℓmax on b, which can be much easier than the vectors that GMRES asks for."""
    m = race.summary.shape[0]
    for name, result in _slowest_first(race, "outer"):
        if not (result.converged and (cap := result.max_inner) and result.outer >= MANY_STEPS):
            continue
        if METHODS[name].outer is not Outer.GMRES:
            continue
        if cap < FEW_ROWS * m and np.mean(np.diff(result.history.inner) >= cap) >= NEARLY_ALL:
            whose = "its tuned " * (race.options.max_inner is None)
            text = (
                f"{LABELS[name]} takes {count(result.outer)} outer steps because {whose}"
                f"ℓmax = {count(cap)} ends the inner iterations before they reach η."
            )
            yield Reason(text, f"Raise ℓmax to m = {count(m)}", {"max_inner": m})


def _long_tuning(race: Comparison) -> Iterator[Reason]:
    if race.options.omega is not None or (fastest := race.fastest) is None:
        return
    name, result = _slowest_first(race, "seconds")[0]
    is_slow = result.seconds > max(TIMES_WORSE * race.cost(fastest, "seconds"), LEAST_SECONDS)
    if is_slow and result.omega and result.tuning_seconds > MOST_TIME * result.seconds:
        text = (
            f"{LABELS[name]} spends {100 * result.tuning_seconds / result.seconds:.0f} % of its "
            f"time on tuning, with {result.tuning.residuals.size} trial runs to choose ω."
        )
        yield Reason(text, f"Set ω = {result.omega:g}", {"omega": result.omega})
