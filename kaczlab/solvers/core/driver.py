"""Stepping a method from event to event, with its clock, its time limit and its stop."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from kaczlab.solvers.core.messages import result_of
from kaczlab.solvers.core.misleading import warn_if_misleading
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.events import Event, OuterStep, Steps, finish
from kaczlab.solvers.result import Status

_GRACE = 0.08  # seconds allowed, after a stop, for forming the last step's x


def drive(
    run: Run, name: str, steps: Steps[Status], stopped: Callable[[], bool]
) -> Iterator[Event]:
    """Yield the events of `steps`, and last the result. The clock stands still between them."""
    limit = np.inf if run.options.time_limit is None else run.options.time_limit
    event: Event = run.report(run.best, known(run.x))
    while True:
        seconds = run.clock.pause()
        accurate = isinstance(event, OuterStep) and _meets_error_stop(run)
        yield event
        run.clock.start()
        if accurate:
            steps.close()
            status = Status.CONVERGED
            break
        if stopped() or seconds >= limit:
            steps.close()
            _salvage(run)
            status = Status.TIME_LIMIT if seconds >= limit else Status.STOPPED
            break
        try:
            with np.errstate(all="ignore"):  # an x that overflows is simply not kept
                event = next(steps)
        except StopIteration as end:
            status = end.value
            break
    run.clock.pause()
    if name != "lstsq":
        status = _judged(run, status)
        if status is Status.CONVERGED and not (run.error_stop or run.options.noise_level):
            warn_if_misleading(run, name)
    yield result_of(run, name, status)


def _meets_error_stop(run: Run) -> bool:
    """Form the last step's x, and keep it if it is near enough to x_true."""
    if run.error_stop is None or run.latest is None:
        return False
    with np.errstate(all="ignore"):
        x = finish(run.latest())
    if holds := run.error_stop.holds(x):
        run.keep(x, run.system.b - run.A.times(x))
    return holds


def _judged(run: Run, status: Status) -> Status:
    """The true error decides, or else the true residual on all of the caller's rows."""
    if run.error_stop:
        if run.error_stop.holds(run.x):
            return Status.CONVERGED
    elif run.system.relative(run.best) <= run.options.rtol and run.shortest:
        return Status.CONVERGED
    elif run.system.relative(0.0) > run.options.rtol and status is Status.CONVERGED:
        return Status.INCONSISTENT
    return Status.STAGNATED if status is Status.CONVERGED else status


def _salvage(run: Run) -> None:
    if run.latest is None:
        return
    deadline, forming = time.perf_counter() + _GRACE, run.latest()
    try:
        with np.errstate(all="ignore"):
            while time.perf_counter() < deadline:
                next(forming)
    except StopIteration as end:
        run.offer(end.value)
