"""The iterations of `lstsq` in their order, and when each hands over to the next.

LSQR runs until a factor of the smaller Gram matrix is forecast to pay, and GMRES then uses that
factor. If none pays and the lines of the shorter side differ in length, LSQR scales them.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.auto.forecast import Forecast, capped, worth
from kaczlab.solvers.core.matrix import is_even, norm
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.events import OuterStep, Steps
from kaczlab.solvers.least_squares.checks import CheckFailed, Checks
from kaczlab.solvers.least_squares.cutoff import BelowCutoff, Cutoff
from kaczlab.solvers.least_squares.fit import Fit
from kaczlab.solvers.least_squares.iterations import (
    Factorised,
    Iteration,
    Krylov,
    ScaledColumns,
    ScaledRows,
    Step,
)
from kaczlab.solvers.least_squares.shared import Shared

_FIRST_LOOK = 12  # steps, before which a forecast means little
_UNEVEN = 30  # the ratio of lengths from which the lines of the shorter side are scaled
_PATIENCE = 100  # steps of LSQR before they are: scaled columns cost a second solve


def report(run: Run, x: Array) -> OuterStep:
    """Near its least value ‖r‖ no longer tells two x apart, so the latest is the one kept."""
    x = x[: run.A.n]
    r = run.system.b - run.A.times(x)
    if norm(r) < inf:
        run.keep(x, r)
    run.outer += 1
    return run.report(run.best, known(run.x))


class Stages:
    """`sweep` is the price of a step of LSQR."""

    def __init__(self, run: Run, shared: Shared, cutoff: Cutoff, sweep: float) -> None:
        self._run, self._shared, self._cutoff, self._sweep = run, shared, cutoff, sweep
        A = shared.A
        # The error in x is the backward error times a condition number, for which this leaves room.
        goal = max(1e-7 * run.options.rtol, 1e-15)
        self.fit = Fit(A, np.pad(run.system.b, (0, A.m - run.A.m)), np.zeros(A.n, A.dtype), goal)
        self._iteration: Iteration = Krylov(A)  # the one that ran last
        self._spent = 0.0

    def lsqr_alone(self, price: float) -> Steps[None]:
        """Until it is worth this price to end it."""
        return self._stage(self._iteration, lambda left: worth(price, self._spent, left))

    def iterate(self) -> Steps[None]:
        run, A, fit, factors = self._run, self.fit.A, self.fit, self._shared.factors
        self._iteration, factor_pays = Krylov(A), factors.factor is not None

        def pays(remaining: float) -> bool:
            nonlocal factor_pays
            factor_pays = factors.pays(run, self._spent, remaining)
            return factor_pays

        def slow(remaining: float) -> bool:
            return uneven and min(self._spent, remaining) > _PATIENCE * self._sweep

        if not factor_pays:
            uneven = not is_even(A.column_norms2 if factors.tall else A.norms2, _UNEVEN)
            yield from self._stage(self._iteration, lambda left: pays(left) or slow(left))
            if uneven and not (fit.acceptable or run.out_of_steps or factor_pays):
                yield from self._stage(ScaledColumns(A) if factors.tall else ScaledRows(A), pays)
        if not fit.acceptable:
            yield from self.factorised()

    def factorised(self) -> Steps[bool]:
        """Go on with a factor, if one is to be had and this fit has not used it yet."""
        run, factors = self._run, self._shared.factors
        if run.out_of_steps or isinstance(self._iteration, Factorised):
            return False
        if not factors.factor:
            if not factors.pays(run, inf, inf):
                return False
            yield from factors.factorise(run)
        yield from self._stage(Factorised(self._shared, run.options.memory), lambda _: False)
        return True

    def conclude(self) -> Steps[None]:
        """Check the fit and make it the shortest, or raise `CheckFailed` or `BelowCutoff`."""
        checks = Checks(self._run, self._shared, self.fit, self._iteration)
        try:
            yield from self._cutoff.check_matrix(checks.solve)
            x = yield from checks.shortest()
        except CheckFailed:
            if self._run.options.rcond:
                raise BelowCutoff from None
            raise
        if x is not self.fit.x:
            self._run.begin_stage("the shortest x with this fit")
            yield report(self._run, x)

    def _stage(self, iteration: Iteration, leave: Callable[[float], bool]) -> Steps[None]:
        """`leave` is told how many ticks the iteration is forecast to need still."""
        run, price = self._run, self._sweep
        forecast, level, sweeps = Forecast(1.0), inf, 0

        def listen(step: Step) -> Steps[bool]:
            nonlocal forecast, level, sweeps
            run.inner += step.sweeps * run.A.m
            run.operations += step.operations
            if self._cutoff.share:
                self._cutoff.check_step(step.x - run.x)
            yield report(run, step.x)
            if step.level > 1 and not 1 < level < inf:  # a cycle has begun
                forecast = Forecast(step.level)
            before, level, sweeps = forecast.spent, step.level, sweeps + step.sweeps
            forecast.update(step.sweeps * price, level)
            self._spent += forecast.spent - before
            looked = sweeps >= _FIRST_LOOK and forecast.steps > 1 and level > 1
            if run.out_of_steps or not looked:
                return run.out_of_steps
            return leave(capped(forecast.remaining(1.0), self._spent, price))

        self._iteration = iteration
        run.begin_stage(iteration.name)
        yield from iteration.improve(self.fit, listen)
