"""An iteration with no acceleration around it. An outer step is only a point of its curve.

The iteration runs on without a break. Its stop is tested, and its curve measured, off the clock.
"""

from math import ceil

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.events import Steps
from kaczlab.solvers.inner.base import Inner
from kaczlab.solvers.inner.stop_tests import DivergenceError, GrowthTest, ResidualTest
from kaczlab.solvers.inner.tuning import tune
from kaczlab.solvers.outer.consistency import contradicted, is_witness, stalled
from kaczlab.solvers.result import Status

SWEEPS = 5  # for each outer step that `maxiter` allows: 10,000 sweeps by default
_GROWTH = 1.1  # of the step count from point to point: 24 points for each factor of 10
_NEAR = 1.5  # times its bound, a residual may dip below the bound at any step
_PATIENCE = 50  # sweeps, before which a flat curve is no reason to doubt the system
_RISE = 1e3  # a residual that ends so many times above its start has diverged


def alone(run: Run, inner: Inner, least_squares: bool = False) -> Steps[Status]:
    """An iteration for `least_squares` has no ω, and goes on until x = A⁺b."""
    omega = 1.0 if least_squares else run.options.omega or (yield from tune(run, inner))[0]
    given = run.options.max_inner
    run.omega = None if least_squares else omega
    run.max_inner = inner.usable_cap(given, tuned=False) if given else SWEEPS * run.A.m
    try:
        status = yield from _iterate(run, inner, omega, least_squares)
    except DivergenceError:
        status = Status.DIVERGED
    if status in (Status.DIVERGED, Status.STAGNATED) and (yield from _contradicted(run)):
        return Status.INCONSISTENT
    return status


def _iterate(run: Run, inner: Inner, omega: float, least_squares: bool) -> Steps[Status]:
    A, x0, size = run.A, run.x, run.best
    x, r, v = x0, run.r, run.r / run.best
    inner.goal = 0.999 * run.target / size  # so that rounding cannot leave x just above it
    z, walk = inner.begin(v, omega, run.visits)
    stop, growth = _Stop(run, v), GrowthTest(A, v)
    while not (run.solved or run.out_of_steps):
        end, ended, met = _next_point(run), False, False
        while run.inner < end and not (ended or met):
            wanted = min(end - run.inner, stop.wait)
            taken = yield from inner.advance(walk, z, wanted)
            run.inner += taken
            run.operations += taken * inner.step_cost
            with run.clock.uncounted():
                if inner.adaptive:
                    growth.check(z, run.inner)
                ended, met = taken < wanted, stop.holds(z)
        with run.clock.uncounted():
            before, x = x, x0 + size * z
            if run.observer and (length := norm(r)):
                run.observer.direction(r / length, (x - before) / length, omega, run.max_inner)
            run.outer += 1
            r = run.offer_residual(x)
            fitted = least_squares and not (run.probed or run.solved) and is_witness(A, r)
            step = run.report(norm(r), known(x))
        yield step
        if fitted:
            run.keep(x, r)
            run.notes.append("x is the least-squares solution A⁺b: Aᴴr has vanished.")
            return Status.INCONSISTENT
        if ended and not run.solved:
            return Status.STAGNATED
        doubtful = not least_squares and run.inner >= _PATIENCE * A.m and stalled(run)
        if doubtful and (yield from _contradicted(run)):
            return Status.INCONSISTENT
    if run.solved:
        return Status.CONVERGED
    if inner.adaptive and norm(A.row_scale * r) > _RISE * size * norm(A.row_scale * v):
        return Status.DIVERGED
    run.notes.append(f"That was {run.inner / A.m:,.0f} sweeps’ worth of row steps.")
    return Status.MAXITER


class _Stop:
    """The test for the z of x = x₀ + ‖r₀‖z, and the number of steps until the next one.

    A test follows each hundredth of the steps so far. The error falls steadily, but the residual
    does not, so near its bound it is tested more often.
    """

    def __init__(self, run: Run, v: Array) -> None:
        self._run, self._x0, self._size = run, run.x, run.best
        bound = run.target / run.best
        self._met, self._near = (ResidualTest(run.A, v, bound * factor) for factor in (1, _NEAR))
        self._is_near = False

    def holds(self, z: Array) -> bool:
        if self._run.error_stop:
            return self._run.error_stop.holds(self._x0 + self._size * z)
        self._is_near = self._near.holds(z)
        return self._is_near and self._met.holds(z)

    @property
    def wait(self) -> int:
        done, m = self._run.inner, self._run.A.m
        return max(min(done // 100, max(done // 4000, m // 20) if self._is_near else done), 1)


def _next_point(run: Run) -> int:
    """The step count at the next outer step. All of them together take maxiter · ℓmax steps.

    Unless ℓmax was given, the counts first grow by a fixed ratio, for a logarithmic axis.
    """
    assert run.max_inner
    done, maxiter = run.inner, run.options.maxiter
    if run.options.max_inner:
        return done + run.max_inner
    total, left = maxiter * run.max_inner, maxiter - run.outer
    even = done + max(ceil((total - done) / left), 1)
    ratio = max(_GROWTH, float(np.power(float(total), 2 / maxiter)))  # for at most half of them
    return even if left == 1 else min(even, max(int(done * ratio), done + 1))


def _contradicted(run: Run) -> Steps[bool]:
    operations = run.operations
    with run.clock.uncounted():
        found = yield from contradicted(run)
    run.operations = operations
    return found
