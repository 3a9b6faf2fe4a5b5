"""`auto`: iterate with what costs nothing to set up, and factorise when that is forecast to pay.

The rows are scaled to length 1. LSQR settles an easy problem. A harder one goes to CG on symmetric
Kaczmarz sweeps, and back to LSQR if those gain nothing. As soon as a factor of the smaller Gram
matrix, sparse or dense, is cheaper than the steps still to come, flexible AB-GMRES takes all rows
as one block. Each stage starts from the best x and moves within the row space, so x stays the
shortest.
"""

from collections.abc import Callable
from math import inf

from kaczlab.solvers.auto.factors import Factors, Kind
from kaczlab.solvers.auto.forecast import Forecast, capped, sweep_price
from kaczlab.solvers.auto.unit_rows import UnitRows
from kaczlab.solvers.auto.whole_block import whole_block
from kaczlab.solvers.core.matrix import is_even, norm
from kaczlab.solvers.core.operator import Operator
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Steps
from kaczlab.solvers.inner.nesor import NeSor
from kaczlab.solvers.outer.consistency import contradicted, stalled
from kaczlab.solvers.outer.drift import watch_drift
from kaczlab.solvers.outer.gmres import gmres
from kaczlab.solvers.outer.loops import fixed_gmres
from kaczlab.solvers.outer.lsqr import lsqr_until
from kaczlab.solvers.outer.symmetric_cg import symmetric_cg
from kaczlab.solvers.result import Status

# The counts of steps are empirical, from the matrices of `benchmarks.data`.
_FIRST_LOOK = 8  # steps, before which a forecast means little
_EASY = 100  # LSQR keeps a problem that it is forecast to finish in this many more steps
_PATIENCE = 48  # and any for so long: with few distinct singular values, it ends unforeseen
_TRIAL = 28  # outer steps, some 250 sweeps, in which CG has to gain something
_DRIFT = 1e-9  # the null part, as a share of x, at which CG ends; 1e-6 is promised

Interrupt = Callable[[], bool]


def auto(run: Run) -> Steps[Status]:
    if run.options.omega is not None or run.options.max_inner is not None:
        run.plan = "AB-GMRES with NE-SOR, to use the ω or ℓmax that was given"
        return Status.CONVERGED if run.solved else (yield from fixed_gmres(run, NeSor(run)))
    run.plan = ""
    plan = SolvePlan(run)
    if is_even(run.A.norms2, 1 + 1e-9):
        return (yield from plan.follow(run))
    status = yield from UnitRows(run).solve(plan.follow)
    # Where part of b is out of reach, the block's directions cancel more than is estimated.
    unchecked = status is Status.INCONSISTENT and plan.has_factor
    if not (run.solved or run.out_of_steps):
        # Noise in a short row can contradict the others and still be within the tolerance.
        run.checks = [(run.outer, run.best)]
        if status is Status.INCONSISTENT and (yield from contradicted(run)):
            return status
        run.begin_stage("with the rows as given")
        status = yield from plan.follow(run)
    if unchecked:
        run.null_part = norm(run.x - run.system.x0)
    return _ending(run, status) or status


class SolvePlan:
    """Solves systems whose matrix is that of `owner`, with its rows scaled in any way."""

    def __init__(self, owner: Run) -> None:
        A = owner.A
        self._owner, self._sweep = owner, sweep_price(A)
        factors = Factors(owner, A, lambda: A.unit_rows, tuple(Kind))
        self._factors: Factors = owner.shared.setdefault("factors of auto", factors)
        self._spent = 0.0  # in all steps without a factor
        self._factor_pays = self.has_factor

    @property
    def has_factor(self) -> bool:
        return self._factors.factor is not None

    def follow(self, run: Run) -> Steps[Status]:
        if status := _ending(run, None):
            return status
        stages = [self._first_steps, self._sweeps, self._last_steps]
        for stage in stages[-1:] if isinstance(run.A, Operator) else stages:
            if not self._factor_pays and (status := _ending(run, (yield from stage(run)))):
                return status
        if self.has_factor and (status := _ending(run, (yield from self._block(run)))):
            return status
        while self._factors.pays(self._owner, inf, inf):
            self._factor_pays = True
            yield from self._factors.factorise(self._owner)
            if status := _ending(run, (yield from self._block(run))):
                return status
        if (yield from contradicted(run)):
            return Status.INCONSISTENT
        if self.has_factor and run is self._owner:  # the factor weights the rows otherwise
            self._factor_pays = False
            status = yield from self._last_steps(run, _no_gain(run))
        return _ending(run, status) or Status.STAGNATED

    def _first_steps(self, run: Run) -> Steps[Status | None]:
        forecast, update = self._forecast(run, self._sweep)
        inner = run.inner

        def interrupt() -> bool:
            update()
            steps = (run.inner - inner) // run.A.m
            if steps >= 3 * _EASY or forecast.steps >= run.options.maxiter // 2:
                return True
            if steps < _FIRST_LOOK:
                return False
            remaining = forecast.remaining(run.target)
            hard = remaining > _EASY * forecast.spent / steps and steps >= _PATIENCE
            return self._weigh(capped(remaining, self._spent, self._sweep)) or hard

        run.begin_stage("LSQR")
        return (yield from watch_drift(run, lsqr_until(run, interrupt)))

    def _sweeps(self, run: Run) -> Steps[Status | None]:
        """A dense column makes all rows nearly parallel. The sweeps then lose to LSQR.

        They also do where their rounding, which grows with κ², leaves the row space.
        """
        no_gain = _no_gain(run)

        def futile(forecast: Forecast) -> bool:
            return no_gain(forecast) or run.null_part > _DRIFT * norm(run.x - run.system.x0)

        def method(interrupt: Interrupt) -> Steps[None]:
            return watch_drift(run, symmetric_cg(run, interrupt), lambda kappa: kappa**2)

        run.begin_stage("CG with symmetric Kaczmarz sweeps")
        return self._persist(run, method, futile)

    def _last_steps(
        self, run: Run, futile: Callable[[Forecast], bool] = lambda _: False
    ) -> Steps[Status | None]:
        run.begin_stage("LSQR")
        return self._persist(run, lambda stop: watch_drift(run, lsqr_until(run, stop)), futile)

    def _persist(
        self,
        run: Run,
        method: Callable[[Interrupt], Steps[Status | None]],
        futile: Callable[[Forecast], bool],
    ) -> Steps[Status | None]:
        """Run a method until a factor pays or it gains no more."""
        forecast, update = self._forecast(run, 1.2 * self._sweep)

        def interrupt() -> bool:
            update()
            if forecast.steps < _FIRST_LOOK:
                return False
            stuck = forecast.steps > _TRIAL and stalled(run)
            # CG crosses plateaus that look endless, so its forecast is capped lower.
            remaining = min(forecast.remaining(run.target), 5 * self._spent)
            return self._weigh(remaining) or futile(forecast) or stuck

        while True:
            before = run.best
            status = _ending(run, (yield from method(interrupt)))
            if status or self._factor_pays or futile(forecast):
                return status
            resume = not run.probed or run.best < 0.5 * before
            if (yield from contradicted(run)):
                return Status.INCONSISTENT
            if not resume:
                return None
            run.change = "Restart from the best x"

    def _block(self, run: Run) -> Steps[Status | None]:
        """It ends early if a factor in single precision proves slower than a better one."""
        factors, factor = self._factors, self._factors.factor
        assert factor
        run.begin_stage(f"flexible AB-GMRES with all rows as one block, by {factor.kind}")
        B = whole_block(self._owner.A.unit_rows, run.A.row_scale, factors.solve, factor.operations)
        forecast, update = self._forecast(run, factor.step_price)

        def interrupt() -> bool:
            update()
            looked = forecast.steps >= _FIRST_LOOK // 2
            return looked and factors.pays(
                self._owner, forecast.spent, forecast.remaining(run.target)
            )

        def growth(kappa: float) -> float:
            """A tall A's two solves shrink a direction with σ² < δ by a further σ² / δ."""
            return kappa * max(1, factors.tall * factor.shift * kappa**2)

        return (yield from watch_drift(run, gmres(run, B, interrupt), growth))

    def _forecast(self, run: Run, price: float) -> tuple[Forecast, Callable[[], None]]:
        """For a stage in which m inner steps cost `price`, with the call for each outer step."""
        forecast, counted = Forecast(run.best), run.inner

        def update() -> None:
            nonlocal counted
            before, residual = forecast.spent, run.history[-1][0] * run.system.size
            forecast.update(price * (run.inner - counted) / run.A.m, residual)
            self._spent += forecast.spent - before
            counted = run.inner

        return forecast, update

    def _weigh(self, remaining: float) -> bool:
        self._factor_pays = self._factors.pays(self._owner, self._spent, remaining)
        return self._factor_pays


def _ending(run: Run, status: Status | None) -> Status | None:
    """The status that ends the solve after a stage, if there is one."""
    if run.solved or run.out_of_steps:
        return Status.CONVERGED if run.solved else Status.MAXITER
    return status if status is Status.INCONSISTENT else None


def _no_gain(run: Run) -> Callable[[Forecast], bool]:
    """Whether the stage that now begins has had its trial, and has not gained a fifth."""
    start = run.best
    return lambda forecast: forecast.steps >= _TRIAL and run.best > 0.8 * start
