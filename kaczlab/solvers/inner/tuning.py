"""Choosing ℓmax and ω by running the inner iteration alone (the paper's Algorithm 4.1)."""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Phase, Steps, TuningPoint
from kaczlab.solvers.inner.base import Inner
from kaczlab.solvers.inner.stop_tests import MOST_GROWTH, DivergenceError
from kaczlab.solvers.result import Tuning

OMEGAS = np.arange(1, 20) / 10
REPEATS = 10  # for a random rule, which then takes the medians
BOUND = 200  # sweeps' worth of steps in search of η; the paper's longest search takes about 80
FALLBACK = 10  # sweeps' worth of steps in ℓmax when that search fails


def tune(run: Run, inner: Inner) -> Steps[tuple[float, int]]:
    """Return ω and ℓmax, each the caller's where the caller gave one, and note them in `run`."""
    omega, cap = run.options.omega, run.options.max_inner
    run.omega, run.max_inner = omega, cap
    if omega is None or cap is None:
        with run.clock.during(Phase.TUNING):
            omegas, caps = yield from _trials(run, inner)
        omega, cap = round(float(np.median(omegas)), 2), int(np.median(caps))
    run.omega = run.options.omega or omega
    run.max_inner = inner.usable_cap(cap, tuned=run.options.max_inner is None)
    run.fraction = None
    return run.omega, run.max_inner


def _trials(run: Run, inner: Inner) -> Steps[tuple[list[float], list[int]]]:
    options, v = run.options, run.r / run.best
    repeats = REPEATS if inner.random else 1
    omegas, caps, sweeps = [], [], []
    for repeat in range(repeats):
        run.fraction = repeat / repeats
        yield run.progress()
        cap, bounded = options.max_inner, False
        if cap is None:
            cap, bounded = yield from _steps_to_eta(run, inner, v)
        caps.append(inner.usable_cap(cap, tuned=False))
        if options.omega is None:
            sweeps.append((yield from _sweep(run, inner, v, caps[-1], repeat, repeats)))
        omegas.append(options.omega or float(OMEGAS[np.argmin(sweeps[-1])]))
        if sweeps:
            run.tuning = Tuning(OMEGAS.copy(), np.array(sweeps), bounded)
        if bounded:
            run.tuning = Tuning(run.tuning.omegas, run.tuning.residuals, bounded)
            break
    return omegas, caps


def _steps_to_eta(run: Run, inner: Inner, v: Array) -> Steps[tuple[int, bool]]:
    bound = BOUND * run.A.m
    z, steps = yield from _trial(run, inner, v, 1.0, bound, run.options.eta)
    if z is None:
        run.notes.append(f"With ω = 1 the iteration diverges, so ℓmax is set to {FALLBACK} sweeps.")
    elif steps >= bound or norm(v - run.A.times(z)) > 1.01 * run.options.eta + 1e-14:
        run.notes.append(f"Tuning hit its bound of {bound:,} steps before it reached η.")
    else:
        return max(steps, 1), False
    return FALLBACK * run.A.m, True


def _sweep(
    run: Run, inner: Inner, v: Array, cap: int, repeat: int, repeats: int
) -> Steps[list[float]]:
    residuals = []
    for omega in OMEGAS.tolist():
        z, _ = yield from _trial(run, inner, v, omega, cap, 0.0)
        residuals.append(MOST_GROWTH if z is None else inner.residual_of(v, z))
        run.fraction = (repeat + len(residuals) / len(OMEGAS)) / repeats
        yield TuningPoint(repeat, omega, residuals[-1], cap)
    return residuals


def _trial(
    run: Run, inner: Inner, v: Array, omega: float, cap: int, eta: float
) -> Steps[tuple[Array | None, int]]:
    """z, or None if the iteration diverges, and the number of steps."""
    try:
        z, steps, _ = yield from inner.apply(v, omega, cap, eta)
    except DivergenceError as divergence:
        z, steps = None, divergence.steps
    run.operations += steps * inner.step_cost
    return z, steps
