"""How far rounding has taken a Krylov method out of the row space.

A step d = Aᴴy has a null part of about ε‖A‖‖y‖, and ‖y‖ is about ‖d‖² / ‖Ad‖. That is εκ‖d‖, with
κ = ‖A‖‖d‖ / ‖Ad‖. A method that works with higher powers of the singular values has more.
"""

from collections.abc import Callable
from contextlib import closing
from math import hypot
from typing import TypeVar

from kaczlab.solvers.core.matrix import EPS, norm
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import OuterStep, Steps

T = TypeVar("T")

_NEGLIGIBLE = 1e-10  # of ‖x − x₀‖: a bound below this is not worth a product to sharpen it


def watch_drift(
    run: Run, steps: Steps[T], growth: Callable[[float], float] = lambda kappa: kappa
) -> Steps[T]:
    """Follow `steps`, and add each outer step's null part, ε growth(κ) ‖d‖, to `run.null_part`."""
    A, x, residual = run.A, run.x, run.best
    longest_row, length = A.norms2.max(initial=0.0) ** 0.5, 0.0

    def null_part(size: float, image: float) -> float:
        return EPS * size * growth(min(longest_row * size / (image or 1e-300), 1 / EPS))

    with closing(steps):
        while True:
            try:
                event = next(steps)
            except StopIteration as end:
                return end.value
            if isinstance(event, OuterStep) and run.latest:
                before, x = x, (yield from run.latest()).copy()
                earlier, residual = residual, event.residual * run.system.size
                size = norm(step := x - before)
                length = max(length, size)
                bound = null_part(size, abs(earlier - residual))  # ‖Ad‖ is at least that
                if bound > _NEGLIGIBLE * length:
                    bound = null_part(size, norm(A.times(step)))
                run.null_part = hypot(run.null_part, bound)
            yield event
