"""Stepping a method from event to event, with its clock, its time limit and its stop."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from kaczlab.solvers.core.messages import result_of
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.events import Event, Steps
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
        yield event
        run.clock.start()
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
    if name != "lstsq":
        status = _judged(run, status)
    run.clock.pause()
    yield result_of(run, name, status)


def _judged(run: Run, status: Status) -> Status:
    """The true residual on all of the caller's rows decides."""
    if run.system.relative(run.best) <= run.options.rtol:
        return Status.CONVERGED
    if run.system.relative(0.0) > run.options.rtol and status is Status.CONVERGED:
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
