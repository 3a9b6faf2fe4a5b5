"""Solving with each row scaled to length 1, while the records stay those of the caller's rows."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.events import OuterStep, Steps
from kaczlab.solvers.result import Status


class UnitRows:
    """Drives two residuals to the tolerance: the caller's, and that of S, the rows of length 1.

    Of the x that meet the caller's tolerance, the run keeps the one that is best for S.
    """

    def __init__(self, run: Run) -> None:
        S, scale = run.A.unit_rows, run.A.row_scale
        self._run, self._scale = run, scale
        system, b, start = run.system, run.system.b * scale, norm(run.r * scale)
        size = norm(b) or (system.size * start / run.best if run.best else 1.0)
        scaled = replace(system, A=S, b=b, x0=run.x, floor=0.0, size=size)
        self._stage = Run(scaled, run.options, run.clock)
        self._stage.visits = run.visits
        self._goal, self._kept = self._stage.target, start if run.solved else inf
        self._aim(run.best, start)

    @property
    def solved(self) -> bool:
        return self._kept <= self._goal

    def solve(self, method: Callable[[Run], Steps[Status]]) -> Steps[Status]:
        """Returns the status of the method on S."""
        run, stage = self._run, self._stage
        stage.report(stage.best, known(stage.x))
        steps, operations = method(stage), 0.0
        while not self.solved:
            try:
                event = next(steps)
            except StopIteration as end:
                return end.value
            run.plan, run.outer, run.inner = stage.plan, stage.outer, stage.inner
            run.null_part = stage.null_part
            run.operations += stage.operations - operations
            operations = stage.operations
            if isinstance(event, OuterStep) and stage.latest:
                x = yield from stage.latest()
                run.change = event.change
                event = run.report(self._offer(x), known(x))
            yield event
        return Status.CONVERGED

    def _offer(self, x: Array) -> float:
        run = self._run
        r = run.system.b - run.A.times(x)
        plain, scaled = norm(r), norm(r * self._scale)
        if plain <= run.target and scaled < self._kept:
            self._kept = scaled
            run.keep(x, r)
        elif plain < run.best and not run.solved:
            run.keep(x, r)
        self._aim(plain, scaled)
        return plain if plain < inf else run.best

    def _aim(self, plain: float, scaled: float) -> None:
        """Set the stage's target to where both tolerances are expected to hold."""
        stage, share = self._stage, self._run.target / (plain or 1e-300)
        if share < 1 and plain < inf:
            stage.target = min(self._goal, 0.7 * share * min(scaled, stage.best))
