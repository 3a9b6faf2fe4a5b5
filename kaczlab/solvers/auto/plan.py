"""`auto`: iterate with what costs nothing to set up, and factorise when that is forecast to pay.

The rows are scaled to length 1. LSQR settles an easy problem. A harder one goes to CG on symmetric
Kaczmarz sweeps, and back to LSQR if those gain nothing. As soon as a factor of the smaller Gram
matrix, sparse or dense, is cheaper than the steps still to come, flexible AB-GMRES takes all rows
as one block. Each stage starts from the best x and moves within the row space, so x stays the
shortest.
"""

from collections.abc import Callable
from functools import partial
from math import inf

from kaczlab.solvers.auto.factors import Factor, Factors, Kind
from kaczlab.solvers.auto.forecast import Forecast, believed, sweep_price
from kaczlab.solvers.auto.unit_rows import UnitRows
from kaczlab.solvers.auto.whole_block import whole_block
from kaczlab.solvers.core.matrix import is_even
from kaczlab.solvers.core.operator import Operator
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Steps
from kaczlab.solvers.inner.nesor import NeSor
from kaczlab.solvers.outer.consistency import contradicted, stalled
from kaczlab.solvers.outer.gmres import gmres
from kaczlab.solvers.outer.loops import fixed_gmres
from kaczlab.solvers.outer.lsqr import lsqr_until
from kaczlab.solvers.outer.symmetric_cg import symmetric_cg
from kaczlab.solvers.result import Status

_FIRST_LOOK = 8  # steps, before which a forecast means little
_EASY = 100  # LSQR keeps a problem that it is forecast to finish in this many more steps
_PATIENCE = 48  # and any for so long: with few distinct singular values, it ends unforeseen
_TRIAL = 28  # outer steps, some 250 sweeps, in which CG has to gain something

Interrupt = Callable[[], bool]


def auto(run: Run) -> Steps[Status]:
    if run.options.omega is not None or run.options.max_inner is not None:
        run.plan = "AB-GMRES with NE-SOR, to use the ω or ℓmax that was given"
        return Status.CONVERGED if run.solved else (yield from fixed_gmres(run, NeSor(run)))
    run.plan = ""
    if is_even(run.A.norms2, 1 + 1e-9):
        return (yield from Plan(run).follow(run))
    plan, scaled = Plan(run), UnitRows(run)
    try:
        status = yield from scaled.solve(plan.follow)
        if not (run.solved or run.out_of_steps):
            # Noise in a short row can contradict the others and still be within the tolerance.
            run.checks = [(run.outer, run.best)]
            if status is Status.INCONSISTENT and (yield from contradicted(run)):
                return status
            run.begin_stage("with the rows as given")
            status = yield from plan.follow(run)
        return _ending(run, status) or status
    finally:  # also after a stop
        if run.solved:
            scaled.add_note()


class Plan:
    """Solves systems whose matrix is that of `owner`, with its rows scaled in any way."""

    def __init__(self, owner: Run) -> None:
        self._A, self._factors, self._sweep = owner.A, Factors(owner, owner.A), sweep_price(owner.A)
        self._factor: tuple[Kind, Factor] | None = None
        self._spent = 0.0  # in all steps without a factor
        self._factor_pays = False

    def follow(self, run: Run) -> Steps[Status]:
        if status := _ending(run, None):
            return status
        stages = [self._first_steps, self._sweeps, self._last_steps]
        for stage in stages[-1:] if isinstance(run.A, Operator) else stages:
            if not self._factor_pays and (status := _ending(run, (yield from stage(run)))):
                return status
        while self._factor or self._factors.pays(inf, inf):
            if status := _ending(run, (yield from self._block(run))):
                return status
            if self._factor:
                break
        return Status.INCONSISTENT if (yield from contradicted(run)) else Status.STAGNATED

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
            return self._weigh(believed(remaining, self._spent, self._sweep)) or hard

        run.begin_stage("LSQR")
        return (yield from lsqr_until(run, interrupt))

    def _sweeps(self, run: Run) -> Steps[Status | None]:
        """A dense column makes all rows nearly parallel. The sweeps then lose to LSQR."""
        start = run.best

        def futile(forecast: Forecast) -> bool:
            return forecast.steps >= _TRIAL and run.best > 0.8 * start

        run.begin_stage("CG with symmetric Kaczmarz sweeps")
        return (yield from self._persist(run, partial(symmetric_cg, run), futile))

    def _last_steps(self, run: Run) -> Steps[Status | None]:
        run.begin_stage("LSQR")
        return (yield from self._persist(run, partial(lsqr_until, run), lambda _: False))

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
            # CG crosses plateaus that look endless, so its forecast is believed less.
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
        """A factor in single precision is dropped if it proves slower than a better one."""
        factors, S = self._factors, self._A.unit_rows
        kind = self._factor[0] if self._factor else factors.cheapest()
        run.begin_stage(f"flexible AB-GMRES with all rows as one block, by {kind}")
        if not self._factor:
            self._factor_pays = True
            self._factor = kind, (yield from factors.factorise(kind, S))
            factors.kinds = [other for other in factors.kinds if kind is Kind.SINGLE != other]
        B = whole_block(S, run.A.row_scale, self._factor[1], factors.step_operations(kind))
        forecast, update = self._forecast(run, factors.step_price(kind))

        def interrupt() -> bool:
            update()
            looked = forecast.steps >= _FIRST_LOOK // 2
            return looked and factors.pays(forecast.spent, forecast.remaining(run.target))

        status = yield from gmres(run, B, interrupt)
        if not _ending(run, status) and factors.pays(inf, inf):
            self._factor = None
        return status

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
        self._factor_pays = self._factors.pays(self._spent, remaining)
        return self._factor_pays


def _ending(run: Run, status: Status | None) -> Status | None:
    """The status that ends the solve after a stage, if there is one."""
    if run.solved or run.out_of_steps:
        return Status.CONVERGED if run.solved else Status.MAXITER
    return status if status is Status.INCONSISTENT else None
