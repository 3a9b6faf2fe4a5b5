"""`lstsq`: A⁺b for any b and any rank.

The iterations of `stages` find a fit, which is checked and made the shortest. A problem that is
small enough gets a dense factorisation instead where that costs little, where the iterations have
cost as much, and where the checks fail. If x would rest on a singular value that is to be dropped,
a larger problem gets the truncated iteration.
"""

from contextlib import closing
from math import inf

from kaczlab.solvers.auto.forecast import OUTER_STEP, sweep_price
from kaczlab.solvers.core.matrix import EPS
from kaczlab.solvers.core.operator import Operator
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Phase, Steps
from kaczlab.solvers.least_squares.checks import CheckFailed
from kaczlab.solvers.least_squares.cutoff import BelowCutoff, Cutoff
from kaczlab.solvers.least_squares.dense import DenseSolver
from kaczlab.solvers.least_squares.rounding import warn_of_rounding
from kaczlab.solvers.least_squares.shared import Shared
from kaczlab.solvers.least_squares.stages import Stages, report
from kaczlab.solvers.least_squares.truncated import truncated_solution
from kaczlab.solvers.result import Status

_DENSE_ENTRIES = 5_000_000  # the largest m·n for the dense factorisation: a few seconds
_DENSE_COPIES = 8  # of A, at the peak of its memory
_CHEAP_DENSE = 1e7  # mn·min(m, n), up to which it always runs: about 10 ms
_NEARLY_FULL = 1000  # and for each nonzero, up to which it takes the place of a factor
_FEW_EVENTS = 10  # that even the smallest problem gets, for those who watch it
_UNDETERMINED = 1e-6  # an error in x, left by the rounding of A, from which there is a warning
_TRUNCATED_STEPS = 2000  # that data in single precision gets to show a gap at its cutoff


def least_squares(run: Run) -> Steps[Status]:
    run.plan = ""
    if not (run.system.b.any() and run.A.frobenius):
        return Status.CONVERGED
    if run.out_of_steps:
        return Status.MAXITER
    if "lstsq" not in run.shared:
        run.shared["lstsq"] = Shared(run)
    plan = _FitPlan(run, run.shared["lstsq"])
    status = yield from plan.follow()
    if status is Status.CONVERGED:
        warn_of_rounding(run, plan.near_rounding)
    return status


class _FitPlan:
    def __init__(self, run: Run, shared: Shared) -> None:
        self._run, self._shared, A = run, shared, shared.A
        self.near_rounding = False
        self._cutoff = Cutoff(run, shared)
        entries = A.m * A.n * (A.dtype.itemsize // 8) ** 2
        work = entries * min(A.m, A.n)
        self._small = entries <= min(_DENSE_ENTRIES, run.options.memory / 8 / _DENSE_COPIES)
        self._cheap = self._small and work <= _CHEAP_DENSE
        # In ticks: the factorisation, and the refinement for one right-hand side.
        self._dense_prices = (work / 2, 30 * entries) if self._small else (inf, 0)
        # Nothing is known of an operator's products, so a small one counts as a full matrix.
        self._sweep = sweep_price(A) + entries * (isinstance(A, Operator) and self._small)
        self._dense_first = self._cheap or (self._small and work <= _NEARLY_FULL * A.nonzeros)

    def follow(self) -> Steps[Status]:
        run = self._run
        if self._shared.dense:
            return (yield from self._dense())
        stages = Stages(run, self._shared, self._cutoff, self._sweep)
        try:
            status = yield from self._within_dense_price(self._iterative(stages))
        except BelowCutoff:
            status = None if self._small else (yield from self._truncated(stages))
        return status or (Status.MAXITER if run.out_of_steps else (yield from self._dense()))

    def _iterative(self, stages: Stages) -> Steps[Status | None]:
        """None leaves the problem to the dense factorisation."""
        run = self._run
        self._cutoff.check_damping()
        if self._dense_first:
            factorisation, refinement = self._dense_prices
            yield from stages.lsqr_alone(factorisation / run.columns + refinement)
        else:
            yield from stages.iterate()
        if self._cheap:
            return None
        if run.out_of_steps and not stages.fit.acceptable:
            return Status.MAXITER
        while True:
            try:
                yield from stages.conclude()
            except CheckFailed as failure:
                if self._small and not run.out_of_steps:
                    return None
                if not (yield from stages.factorised()):
                    run.notes.append(str(failure))
                    return Status.STAGNATED
            else:
                return Status.CONVERGED

    def _within_dense_price(self, steps: Steps[Status | None]) -> Steps[Status | None]:
        """Follow `steps`, but give up with None once they have cost as much as dense QR will."""
        run, shared, events = self._run, self._shared, 0
        factorisation, refinement = self._dense_prices
        before = shared.spent - refinement
        with closing(steps):
            while True:
                try:
                    yield next(steps)
                except StopIteration as end:
                    return end.value
                events += 1
                spent = max(run.operations / 2, run.inner / run.A.m * self._sweep)
                shared.spent = before + spent + events * OUTER_STEP
                if shared.spent > factorisation + _FEW_EVENTS * OUTER_STEP:
                    return None

    def _dense(self) -> Steps[Status]:
        run, shared, A = self._run, self._shared, self._run.A
        rtol = max(run.options.rtol, 1e-14)
        shared.factors.release()
        with run.clock.during(Phase.GRAM):
            if not (solver := shared.dense):
                solver = DenseSolver(A.dense(), shared.damp)
                yield from solver.factorise(self._cutoff.precision, run.options.rcond)
                run.operations += 3 * A.m * A.n * min(A.m, A.n)
                shared.dense = solver
            run.begin_stage(solver.name)
            x, error = yield from solver.solve(run.system.b, rtol)
        limited = solver.limited_by_rounding(error) and error < inf
        if limited or error < 0.1:
            yield report(run, x)
        if not (limited or error <= rtol):
            run.notes.append("A is too ill-conditioned even for a dense factorisation.")
            return Status.STAGNATED
        self.near_rounding = solver.rank.near_rounding or error > max(rtol, _UNDETERMINED)
        if self._cutoff.precision > EPS and solver.deficient:
            run.notes.append(f"In its single precision, A has the rank {len(solver.rank.rows):,}.")
        return Status.CONVERGED

    def _truncated(self, stages: Stages) -> Steps[Status | None]:
        """If that fails and the user gave no `rcond`, A is taken as it is, with a warning."""
        run, given = self._run, bool(self._run.options.rcond)
        if run.out_of_steps:
            return Status.MAXITER
        run.begin_stage("LSQR with the small singular values dropped")
        most = 8 * (run.options.maxiter - run.outer) if given else _TRUNCATED_STEPS
        x, converged = yield from truncated_solution(
            run, self._cutoff.share, self._shared.damp, most
        )
        if not (converged or given):
            self.near_rounding, self._cutoff.share = True, 0.0
            return (yield from self._iterative(stages))
        yield report(run, x)
        if not converged:
            run.notes.append("The singular values of A have no clear gap at the cutoff.")
        elif not given:
            run.notes.append("The rank of A was judged in its single precision.")
        return Status.CONVERGED if converged else Status.STAGNATED
