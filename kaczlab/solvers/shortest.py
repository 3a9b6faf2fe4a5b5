"""Removing the part of x that lies outside the row space, where a method may have left one."""

from dataclasses import replace

import numpy as np

from kaczlab.solvers.core.clock import Clock
from kaczlab.solvers.core.driver import drive
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.least_squares.plan import least_squares
from kaczlab.solvers.options import Options

_NEGLIGIBLE = 3e-7  # of ‖x − x₀‖: a smaller null part is left, as the promise is 1e-6


def shorten(run: Run) -> Steps[None]:
    """Replace d = x − x₀ by A⁺Ad, which has the same residual.

    For a user's iteration, of which nothing is known, this is a check and is off the clock.
    """
    unknown = run.null_part == np.inf
    system, d = run.system, run.x - run.system.x0
    image = run.A.times(d)
    fit = Run(
        replace(system, b=image, x0=np.zeros_like(d), floor=0.0, size=norm(image), exponent=0),
        Options(rtol=1e-8, rcond=0.0, maxiter=10_000, memory=run.options.memory),
        Clock(),
    )
    with run.clock.uncounted() if unknown else run.clock.during(Phase.SHORTENING):
        for event in drive(fit, "lstsq", least_squares(fit), lambda: False):
            yield Progress(Phase.SHORTENING)
            found = getattr(event, "converged", False)
    if not found:
        return
    run.null_part, share = 0.0, norm(d - fit.x) / norm(d)
    if share <= _NEGLIGIBLE:
        return
    x = system.x0 + fit.x
    run.keep(x, system.b - run.A.times(x))
    removed = f"a null part of {share:.1e} of its length was removed."
    if unknown:
        run.warn(
            f"The iteration took x out of the row space, so {removed} To stay in the row space, "
            "change z only by sums of rows."
        )
    else:
        run.notes.append(f"Rounding had taken x out of the row space, so {removed}")
