"""The result of a solve, with a sentence on why it ended and what to try next."""

import numpy as np

from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Phase
from kaczlab.solvers.result import History, Result, Status

_SENTENCES = {
    Status.CONVERGED: "Converged to a residual of {residual:.1e} in {steps}.",
    Status.MAXITER: (
        "The residual was still {residual:.1e} at the cap of {steps}. "
        "Raise maxiter, lower η, or try another method. If b is noisy, use least squares (lstsq)."
    ),
    Status.INCONSISTENT: (
        "The system is inconsistent: no x satisfies all the equations. "
        "Use least squares (lstsq) for the shortest x that fits best."
    ),
    Status.STAGNATED: (
        "The true residual stopped falling at {residual:.1e}, and restarting did not help. "
        "Raise rtol if that is small enough, or try another method."
    ),
    Status.BREAKDOWN: (
        "GMRES broke down at a residual of {residual:.1e}: the inner iteration gave no new "
        "direction. Raise ℓmax (max_inner), or try another method."
    ),
    Status.TIME_LIMIT: "The time limit was reached at a residual of {residual:.1e}, after {steps}.",
    Status.STOPPED: "Stopped on request at a residual of {residual:.1e}, after {steps}.",
}
_LEAST_SQUARES = _SENTENCES | {
    Status.CONVERGED: "Found the {kind} least-squares solution in {steps}; its residual is "
    "{residual:.1e}.",
    Status.MAXITER: "The fit was not finished at the cap of {steps}; its residual is "
    "{residual:.1e}. Raise maxiter, or memory to allow a factorisation.",
    Status.STAGNATED: "The fit has a residual of {residual:.1e}, but x may be wrong. "
    "Raise rtol if fewer digits are enough, or add damping (damp).",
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
    )


def _message(run: Run, method: str, status: Status, residual: float) -> str:
    outer = len(run.history) - 1
    template = (_LEAST_SQUARES if method == "lstsq" else _SENTENCES)[status]
    steps = f"{outer:,} outer step{'s' * (outer != 1)}"
    kind = "damped" if run.options.damp else "shortest"
    sentences = [template.format(residual=residual, steps=steps, kind=kind)]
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
    return " ".join(sentences + run.notes)
