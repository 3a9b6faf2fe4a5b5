"""`lstsq`: A⁺b for any b and any rank.

LSQR runs until a factor of the smaller Gram matrix is forecast to pay, and GMRES then uses that
factor. If none pays and the lines of the shorter side differ in length, LSQR scales them. The
answer is checked and made the shortest. A dense QR factorisation gives it instead where that costs
little, and where the checks fail on a problem that is small enough for it.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.auto.factors import Factors, Kind
from kaczlab.solvers.auto.forecast import Forecast, believed, sweep_price, worth
from kaczlab.solvers.core.matrix import is_even, norm
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.events import OuterStep, Phase, Steps
from kaczlab.solvers.least_squares.checks import Checks, Doubt
from kaczlab.solvers.least_squares.damping import undamped
from kaczlab.solvers.least_squares.dense import dense_solution
from kaczlab.solvers.least_squares.fit import Fit
from kaczlab.solvers.least_squares.iterations import (
    Factorised,
    Iteration,
    Krylov,
    ScaledColumns,
    ScaledRows,
    Step,
)
from kaczlab.solvers.result import Status

DENSE_ENTRIES = 5_000_000  # the largest m·n for the dense factorisation
_DENSE_COPIES = 8  # of A, at the peak of its memory
_CHEAP_DENSE = 1e7  # multiply-adds, up to which it always runs
_CROWDED = 1000  # and for each nonzero, up to which it takes the place of a factor
_FIRST_LOOK = 12  # steps, before which a forecast means little
_UNEVEN = 30  # the ratio of lengths from which the lines of the shorter side are scaled
_PATIENCE = 100  # steps of LSQR before they are


def least_squares(run: Run) -> Steps[Status]:
    run.plan = ""
    if not (run.system.b.any() and run.A.frobenius):
        return Status.CONVERGED
    if run.out_of_steps:
        return Status.MAXITER
    return (yield from _Plan(run).follow())


class _Plan:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._damp = run.system.damp(run.options.damp)
        A, b = undamped(run.A, run.system.b, self._damp)
        # The error in x is the backward error times a condition number, for which this leaves room.
        goal = max(1e-7 * run.options.rtol, 1e-15)
        self._A, self._fit = A, Fit(A, b, np.zeros(A.n, A.dtype), goal)
        self._factors = Factors(run, A, (Kind.DOUBLE, Kind.SPARSE))
        entries = A.m * A.n * (A.dtype.itemsize // 8) ** 2
        work = entries * min(A.m, A.n)
        self._small = entries <= min(DENSE_ENTRIES, run.options.memory / 8 / _DENSE_COPIES)
        self._cheap = self._small and work <= _CHEAP_DENSE
        crowded = self._small and (work <= _CROWDED * A.nonzeros or not self._factors.kinds)
        self._dense_price = work / 2 if self._cheap or crowded else inf
        self._spent = 0.0

    def follow(self) -> Steps[Status]:
        run, fit = self._run, self._fit
        yield from self._iterate()
        if run.out_of_steps and (self._cheap or not fit.acceptable):
            return Status.MAXITER
        if self._cheap:
            return (yield from self._dense())
        doubt = yield from self._conclude()
        if doubt and not self._small and (yield from self._factorise()):
            doubt = yield from self._conclude()
        if not doubt:
            return Status.CONVERGED
        if self._small and not run.out_of_steps:
            self._iteration.release()
            return (yield from self._dense())
        run.notes.append(doubt)
        return Status.STAGNATED

    def _iterate(self) -> Steps[None]:
        """Leave in `_iteration` the one that ran last."""
        run, A, fit, factors = self._run, self._A, self._fit, self._factors
        if (price := self._dense_price) < inf:
            yield from self._stage(Krylov(A), lambda left: worth(price, self._spent, left))
            return
        uneven = not is_even(A.column_norms2 if factors.tall else A.norms2, _UNEVEN)
        factor_pays = False

        def pays(remaining: float) -> bool:
            nonlocal factor_pays
            factor_pays = factors.pays(self._spent, remaining)
            return factor_pays

        def slow(remaining: float) -> bool:
            return uneven and min(self._spent, remaining) > _PATIENCE * sweep_price(A)

        yield from self._stage(Krylov(A), lambda left: pays(left) or slow(left))
        if uneven and not (fit.acceptable or run.out_of_steps or factor_pays):
            yield from self._stage(ScaledColumns(A) if factors.tall else ScaledRows(A), pays)
        if not fit.acceptable:
            yield from self._factorise()

    def _factorise(self) -> Steps[bool]:
        """Go on with a factor, if one is to be had and has not been used yet."""
        run, factors = self._run, self._factors
        if run.out_of_steps or not factors.pays(inf, inf):
            return False
        kind, S = factors.cheapest(), self._A.unit_columns if factors.tall else self._A.unit_rows
        cost, memory = factors.step_operations(kind), run.options.memory
        iteration = Factorised(S, kind, (yield from factors.factorise(kind, S)), cost, memory)
        factors.kinds.clear()
        yield from self._stage(iteration, lambda _: False)
        return True

    def _conclude(self) -> Steps[str]:
        """Check the fit and make it the shortest. Returns the reason if that fails."""
        try:
            x = yield from Checks(self._run, self._fit, self._iteration).shortest()
        except Doubt as doubt:
            return str(doubt)
        if x is not self._fit.x:
            self._run.begin_stage("the shortest x with this fit")
            yield self._report(x)
        return ""

    def _stage(self, iteration: Iteration, leave: Callable[[float], bool]) -> Steps[None]:
        """`leave` is told how many ticks the iteration is forecast to need still."""
        run, price = self._run, sweep_price(self._A)
        forecast, level, sweeps = Forecast(1.0), inf, 0

        def listen(step: Step) -> Steps[bool]:
            nonlocal forecast, level, sweeps
            run.inner += step.sweeps * run.A.m
            run.operations += step.operations
            yield self._report(step.x)
            if step.level > 1 and not 1 < level < inf:  # a cycle has begun
                forecast = Forecast(step.level)
            before, level, sweeps = forecast.spent, step.level, sweeps + step.sweeps
            forecast.update(step.sweeps * price, level)
            self._spent += forecast.spent - before
            looked = sweeps >= _FIRST_LOOK and forecast.steps > 1 and level > 1
            if run.out_of_steps or not looked:
                return run.out_of_steps
            return leave(believed(forecast.remaining(1.0), self._spent, price))

        self._iteration = iteration
        run.begin_stage(iteration.name)
        yield from iteration.improve(self._fit, listen)

    def _dense(self) -> Steps[Status]:
        run, A, rtol = self._run, self._run.A, max(self._run.options.rtol, 1e-14)
        run.begin_stage("dense QR")
        with run.clock.during(Phase.GRAM):
            x, error = yield from dense_solution(A.dense(), run.system.b, self._damp, rtol)
        run.operations += 3 * A.m * A.n * min(A.m, A.n)
        if error < 0.1:
            yield self._report(x)
        if error <= rtol:
            return Status.CONVERGED
        run.notes.append("A is too ill-conditioned even for a dense factorisation.")
        return Status.STAGNATED

    def _report(self, x: Array) -> OuterStep:
        """Near its least value ‖r‖ no longer tells two x apart, so the latest is the one kept."""
        run, x = self._run, x[: self._run.A.n]
        r = run.system.b - run.A.times(x)
        if norm(r) < inf:
            run.keep(x, r)
        run.outer += 1
        return run.report(run.best, known(run.x))
