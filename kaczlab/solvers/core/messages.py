"""The result of a solve, with a sentence on why it ended and what to try next."""

import numpy as np

from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Phase
from kaczlab.solvers.result import History, Result, Status

# For each status the cause, and then the remedies. A remedy's fields are those of `Wording`.
_TEXTS: dict[Status, tuple[str, ...]] = {
    Status.CONVERGED: ("Converged to {reached} in {steps}.",),
    Status.MAXITER: (
        "The {measure} was still {value:.1e} at the cap of {steps}.",
        *("raise {maxiter}", "try another method", "use {lstsq} if b is noisy"),
    ),
    Status.INCONSISTENT: (
        "The system is inconsistent: no x satisfies all the equations.",
        "use {lstsq} for the shortest x that fits best",
    ),
    Status.STAGNATED: (
        "The true residual stopped falling at {residual:.1e}, and restarting did not help.",
        *("raise {rtol} if that is small enough", "try another method"),
    ),
    Status.BREAKDOWN: (
        "GMRES broke down at {reached}: the inner iteration gave no new direction.",
        *("raise {max_inner}", "try another method"),
    ),
    Status.DIVERGED: (
        "The iteration diverged after {steps}. x is the best one before that, with {reached}.",
        *("lower {omega}", "try another method"),
    ),
    Status.TIME_LIMIT: ("The time limit was reached at {reached}, after {steps}.",),
    Status.STOPPED: ("Stopped on request at {reached}, after {steps}.",),
}
_LEAST_SQUARES = _TEXTS | {
    Status.CONVERGED: (
        "Found the {kind} least-squares solution in {steps}; its residual is {residual:.1e}.",
    ),
    Status.MAXITER: (
        "The fit was not finished at the cap of {steps}; its residual is {residual:.1e}.",
        *("raise {maxiter}", "raise {memory} to allow a factorisation"),
    ),
    Status.STAGNATED: (
        "The fit has a residual of {residual:.1e}, but x may be wrong.",
        *("raise {rtol} if fewer digits are enough", "add {damp}"),
    ),
}
_ON_ERROR = _TEXTS | {
    Status.STAGNATED: (
        "The residual stopped falling at {residual:.1e}, with the error still at {value:.1e}. "
        "The methods find the solution nearest to the start, and the true x may be another.",
        "raise {rtol} if that error is small enough",
    ),
}
_BY_DISCREPANCY = _TEXTS | {
    Status.CONVERGED: (
        "The discrepancy principle was met in {steps}: the residual is {residual:.1e}, and the "
        "noise level {noise_level:.1e}.",
    ),
}
_NOT_SHORTEST = {
    Status.STAGNATED: (
        "x has a residual of {residual:.1e}, but it may not be the shortest solution: A is too "
        "ill-conditioned to check that.",
        "use {auto}",
    ),
}


def result_of(run: Run, method: str, status: Status) -> Result:
    system, seconds = run.system, run.clock.seconds
    residual = system.relative(run.best)
    visits = np.zeros(len(system.kept), np.int64)
    visits[system.kept] = run.visits
    estimates, inner, times, operations = map(np.array, zip(*run.history, strict=True))
    return Result(
        x=system.answer(run.x),
        status=status,
        message=_message(run, method, status, residual),
        method=method,
        plan=run.plan,
        residual=residual,
        outer=len(run.history) - 1,
        inner=int(inner[-1]),
        omega=run.omega,
        max_inner=run.max_inner,
        seconds=run.clock.read(),
        tuning_seconds=seconds[Phase.TUNING],
        gram_seconds=seconds[Phase.GRAM],
        zero_rows=len(system.kept) - run.A.m,
        visits=visits,
        history=History(estimates, inner, times, operations),
        tuning=run.tuning,
        warnings=tuple(run.warnings),
    )


def _message(run: Run, method: str, status: Status, residual: float) -> str:
    outer, options = len(run.history) - 1, run.options
    cause, *remedies = _texts(run, method)[status]
    stop = run.error_stop
    measure, value = ("error", stop.error(run.x)) if stop else ("residual", residual)
    cause = cause.format(
        measure=measure,
        value=value,
        reached=f"{'an' if stop else 'a'} {measure} of {value:.1e}",
        residual=residual,
        noise_level=options.noise_level,
        steps=f"{outer:,} outer step{'s' * (outer != 1)}",
        kind="damped" if options.damp else "shortest",
    )
    sentences = [cause, options.wording.advice(*remedies)]
    failed = status in (Status.MAXITER, Status.BREAKDOWN, Status.STAGNATED)
    if failed and method == "k" and run.max_inner and run.max_inner < run.A.m:
        sentences.append(
            f"K starts from the first row in every outer step, so it only ever saw "
            f"{run.max_inner:,} of the {run.A.m:,} rows; k-carry sees them all."
        )
    if status is Status.INCONSISTENT and run.system.floor:
        sentences.append("b is not zero on a row of A that is zero, or too small to square.")
    if count := run.system.short_rows:
        rows = "1 row of A was" if count == 1 else f"{count:,} rows of A were"
        sentences.append(f"{rows} taken as zero, being some 1e140 times shorter than the longest.")
    if method == "auto" and outer:
        sentences.append(f"It chose {run.plan}.")
    return " ".join(filter(None, sentences + run.notes + run.warnings))


def _texts(run: Run, method: str) -> dict[Status, tuple[str, ...]]:
    if method == "lstsq":
        return _LEAST_SQUARES
    if run.error_stop:
        return _ON_ERROR
    texts = _BY_DISCREPANCY if run.options.noise_level else _TEXTS
    return texts | _NOT_SHORTEST if run.solved and not run.shortest else texts
