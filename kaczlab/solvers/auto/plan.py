"""`auto`: start with what costs nothing to set up, and buy more only when it is forecast to pay.

1. LSQR, which settles an easy problem before anything else could begin.
2. CG on symmetric Kaczmarz sweeps, while a factorisation would cost more than it saves.
   If they gain nothing, LSQR takes over again.
3. Flexible AB-GMRES on the whole block, factorised in single and then in double precision.
4. AB-GMRES with NE-SOR, for whatever is left.

Each stage starts from the best x so far and moves within the row space, so x stays the shortest.
"""

from collections.abc import Callable
from functools import partial
from math import inf

from kaczlab.solvers.auto.forecast import Forecast, Prices
from kaczlab.solvers.auto.whole_block import whole_block
from kaczlab.solvers.core.run import SLICE, Run
from kaczlab.solvers.events import Steps
from kaczlab.solvers.inner.nesor import NeSor
from kaczlab.solvers.outer.consistency import contradicted, stalled
from kaczlab.solvers.outer.gmres import gmres
from kaczlab.solvers.outer.loops import fixed_gmres, preconditioner
from kaczlab.solvers.outer.lsqr import lsqr_until
from kaczlab.solvers.outer.symmetric_cg import symmetric_cg
from kaczlab.solvers.result import Status

_FIRST_LOOK = 8  # steps, before which a forecast means little
_BATCH = 4  # LSQR steps to an outer step, whose bookkeeping costs more than a small one does
_EASY = 100  # LSQR keeps a problem that it is forecast to finish in this many more steps
_PATIENCE = 48  # and any for so long: with few distinct singular values, it ends unforeseen
_TRIAL = 28  # outer steps, some 250 sweeps, in which CG has to gain something
_LAST_SWEEPS, _LAST_OMEGA = 8, 1.1


def auto(run: Run) -> Steps[Status]:
    if run.options.omega is not None or run.options.max_inner is not None:
        run.plan = "AB-GMRES with NE-SOR, to use the ω or ℓmax that was given"
        return (yield from fixed_gmres(run, NeSor(run)))
    run.plan = ""
    return (yield from _Ladder(run).climb())


class _Ladder:
    def __init__(self, run: Run) -> None:
        self._run, self._prices = run, Prices(run)
        self._spent = 0.0  # in the stages that are over
        self._block_pays = False

    def climb(self) -> Steps[Status]:
        run = self._run
        for stage in (self._krylov, self._sweeps, self._single_block, self._double_block):
            status = yield from stage()
            if run.solved or run.out_of_steps:
                return Status.CONVERGED if run.solved else Status.MAXITER
            if status is Status.INCONSISTENT:
                return status
        self._announce("AB-GMRES with NE-SOR")
        run.omega, run.max_inner = _LAST_OMEGA, _LAST_SWEEPS * run.A.m
        return (yield from gmres(run, preconditioner(NeSor(run), run.omega, run.max_inner, None)))

    def _krylov(self) -> Steps[Status | None]:
        run, forecast = self._run, Forecast(self._run, self._prices.sweep)
        batch = self._batch(_BATCH)

        def interrupt() -> bool:
            forecast.update()
            steps = forecast.steps * batch
            if steps >= 3 * _EASY or forecast.steps >= run.options.maxiter // 2:
                return True
            if steps < _FIRST_LOOK:
                return False
            hard = forecast.remaining() > _EASY * forecast.spent / steps
            return self._weigh(forecast, 30) or (hard and steps >= _PATIENCE)

        self._announce("LSQR")
        yield from lsqr_until(run, interrupt, batch)
        self._spent += forecast.spent
        return None

    def _sweeps(self) -> Steps[Status | None]:
        """A dense column makes all rows nearly parallel. The sweeps then lose to LSQR."""
        run, start = self._run, self._run.best

        def futile(forecast: Forecast) -> bool:
            return forecast.steps >= _TRIAL and run.best > 0.8 * start

        cg = partial(symmetric_cg, run)
        status = yield from self._persist("CG with symmetric Kaczmarz sweeps", cg, futile)
        if status is Status.STOPPED:
            plain = partial(lsqr_until, run, batch=self._batch(4 * _BATCH))
            return (yield from self._persist("LSQR again", plain, lambda _: False))
        return status

    def _persist(
        self,
        name: str,
        method: Callable[[Callable[[], bool]], Steps[object]],
        futile: Callable[[Forecast], bool],
    ) -> Steps[Status | None]:
        """Run a method until the block pays or it gains no more. `STOPPED` if it was futile."""
        if self._block_pays:
            return None
        run, forecast = self._run, Forecast(self._run, 1.2 * self._prices.sweep)

        def interrupt() -> bool:
            forecast.update()
            if forecast.steps < _FIRST_LOOK:
                return False
            stuck = forecast.steps > _TRIAL and stalled(run)
            return self._weigh(forecast, 5) or futile(forecast) or stuck

        self._announce(name)
        while True:
            before = run.best
            yield from method(interrupt)
            if run.solved or run.out_of_steps or self._block_pays:
                return None
            if futile(forecast):
                self._spent += forecast.spent
                return Status.STOPPED
            resume = not run.probed or run.best < 0.5 * before
            if (yield from contradicted(run)):
                return Status.INCONSISTENT
            if not resume:
                return None

    def _single_block(self) -> Steps[Status | None]:
        if not self._block_pays:
            return None
        run, better = self._run, self._prices.block(single=False)
        self._announce("flexible AB-GMRES with all rows as one block")
        B = yield from whole_block(run, single=True)
        forecast = Forecast(run, self._prices.block_step)

        def interrupt() -> bool:
            forecast.update()
            looked = forecast.steps >= _FIRST_LOOK // 2
            return looked and max(forecast.remaining() / 2, forecast.spent) > better

        return (yield from gmres(run, B, interrupt))

    def _double_block(self) -> Steps[Status | None]:
        if not self._block_pays or self._prices.block(single=False) == inf:
            return None
        self._announce("the same in double precision")
        return (yield from gmres(self._run, (yield from whole_block(self._run, single=False))))

    def _weigh(self, forecast: Forecast, horizon: int) -> bool:
        """Whether to buy the block. A forecast is believed up to `horizon` times what was spent.

        CG crosses plateaus that look endless, and is given the shorter horizon.
        """
        price, spent = self._prices.block(single=True), self._spent + forecast.spent
        remaining = min(forecast.remaining(), horizon * spent)
        self._block_pays = spent > price or remaining > 2 * price
        return self._block_pays

    def _batch(self, most: int) -> int:
        return min(1 + SLICE // (self._run.A.nonzeros + 1), most)

    def _announce(self, stage: str) -> None:
        self._run.begin_stage(stage)
