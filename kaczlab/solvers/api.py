"""`solve` and `lstsq`, and the streams of events that they are made of."""

import threading
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.linalg import LinAlgWarning

from kaczlab.common.arrays import MatrixLike
from kaczlab.errors import InputError
from kaczlab.solvers.columns import Given, each_column
from kaczlab.solvers.core.driver import drive
from kaczlab.solvers.core.observer import Observer
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Event, Steps
from kaczlab.solvers.least_squares.plan import least_squares
from kaczlab.solvers.methods import Method, method_named
from kaczlab.solvers.options import DEFAULT_MEMORY, Options
from kaczlab.solvers.result import Result, Status
from kaczlab.solvers.shortest import shorten

Callback = Callable[[Event], object]
Stopped = Callable[[], bool]


def solve(
    A: MatrixLike,
    b: MatrixLike,
    method: str | Method = "auto",
    *,
    eta: float = 0.1,
    omega: float | None = None,
    max_inner: int | None = None,
    rtol: float = 1e-6,
    maxiter: int = 2000,
    x0: MatrixLike | None = None,
    x_true: MatrixLike | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    callback: Callback | None = None,
    memory: int = DEFAULT_MEMORY,
    sample: int = 16,
) -> Result:
    """Find the shortest x with Ax = b, for A of any shape and rank.

    Not converging is a status of the result. Bad input raises `InputError`, a `ValueError`.
    An answer that is true but may mislead raises a `scipy.linalg.LinAlgWarning`.

    Parameters
    ----------
    A, b
        Any SciPy sparse format, array or nested list, real or complex. Neither is modified.
        Arrays of the `sparse` package too. For "auto" and "lsqr", A may be a `LinearOperator`.
        An m × k b has a right-hand side in each column, and gives an n × k x.
    method
        "auto"; the paper's "ne-sor", "k", "rk", "grk" and "gk"; "lsqr", "cgmn" and "rek"; or
        "k-carry", "shuffled", "symmetric", "sampled", "block", "cimmino", "averaged" and
        "momentum". An inner iteration runs without GMRES as, for example, "rk-alone". "gk-rigid"
        shows why GMRES must be flexible. Or a method made by `row_rule` or `iteration`.
    eta
        The inner iteration on Az = v stops once ‖v − Az‖ ≤ η‖v‖. Between 0 and 1.
    omega, max_inner
        The relaxation parameter, between 0 and 2, and the cap ℓmax on row steps in one outer
        step. None tunes them. NE-SOR rounds ℓmax up to whole sweeps.
    rtol, maxiter
        Stop when the true ‖b − Ax‖ ≤ rtol ‖b‖, or after this many outer steps. "auto" goes on
        until the same holds with each row scaled to length 1. Alone, each outer step that is
        allowed stands for five sweeps.
    x0
        Where to start. The result is the solution nearest x0, which is the shortest one only if
        x0 lies in the row space of A. If b = 0, ‖Ax0‖ stands for ‖b‖ in the residual.
    x_true
        Stop on the error instead, when ‖x − x_true‖ ≤ rtol ‖x_true‖. It is measured off the clock.
    seed
        For the random rules. One seed gives one result.
    time_limit
        In seconds, as `Result.seconds` counts them.
    callback
        Gets each `Progress`, `TuningPoint` and `OuterStep`, and last the `Result`. Returning True
        stops the solve, which then returns its best x.
    memory
        Bytes for the Krylov basis, which restarts at half of it, and for rows of AAᵀ.
    sample
        β, the number of rows in a step of "sampled", "averaged" and "momentum".
    """
    options = Options(eta, omega, max_inner, rtol, maxiter, seed, time_limit, memory, sample)
    return _listen(
        lambda stop: iterate(A, b, method, options, x0=x0, x_true=x_true, stopped=stop), callback
    )


def lstsq(
    A: MatrixLike,
    b: MatrixLike,
    *,
    damp: float = 0.0,
    rcond: float | None = None,
    rtol: float = 1e-8,
    maxiter: int = 10_000,
    time_limit: float | None = None,
    callback: Callback | None = None,
    memory: int = DEFAULT_MEMORY,
) -> Result:
    """Find A⁺b, the shortest x among those that minimise ‖b − Ax‖, for any b and any rank.

    A may be a `LinearOperator`. With `damp`, x minimises ‖b − Ax‖² + damp²‖x‖², as in SciPy.
    Singular values below `rcond` times the largest count as zero, as in NumPy.

    `rtol` is the relative error in x that is aimed at. Converged means that x has a backward
    error of at most 1e-5 rtol (never less than 1e-13), and has passed the checks in the library's
    documentation. The other arguments and the result are those of `solve`.
    """
    limits: dict[str, Any] = {"maxiter": maxiter, "time_limit": time_limit, "memory": memory}
    options = Options(rtol=rtol, damp=damp, rcond=rcond, **limits)
    return _listen(lambda stop: iterate_lstsq(A, b, options, stopped=stop), callback)


def iterate(
    A: MatrixLike,
    b: MatrixLike,
    method: str | Method,
    options: Options,
    *,
    x0: MatrixLike | None = None,
    x_true: MatrixLike | None = None,
    stopped: Stopped = lambda: False,
    observer: Observer | None = None,
) -> Iterator[Event]:
    """The events of a solve, ending in its result. Any thread may ask for the next one."""
    chosen = method_named(method)
    tuned = options.omega is None and options.max_inner is None
    needs_rows = not (chosen.name == "lsqr" or (chosen.name == "auto" and tuned))

    def events(run: Run) -> Iterator[Event]:
        if observer:
            run.observer = observer
            observer.start(run.system)
        return drive(run, chosen.name, _shortest_solution(run, chosen), stopped)

    return each_column(Given(A, b, x0, x_true, needs_rows), options, events)


def iterate_lstsq(
    A: MatrixLike, b: MatrixLike, options: Options, *, stopped: Stopped = lambda: False
) -> Iterator[Event]:
    """Least squares has its own test, and takes no notice of a noise level."""
    return each_column(
        Given(A, b, needs_rows=False),
        replace(options, noise_level=0.0) if options.noise_level else options,
        lambda run: drive(run, "lstsq", least_squares(run), stopped),
    )


def _shortest_solution(run: Run, method: Method) -> Steps[Status]:
    run.plan = method.label
    if run.solved and (method.name != "auto" or not run.best):  # auto has a second tolerance
        return Status.CONVERGED
    if run.out_of_steps:
        return Status.MAXITER
    status = yield from method.run(run)
    if run.solved and not (run.shortest or run.error_stop):
        yield from shorten(run)
    return status


def _listen(events: Callable[[Stopped], Iterator[Event]], callback: Callback | None) -> Result:
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}.")
    stop = threading.Event()
    for event in events(stop.is_set):
        answer = None if callback is None else callback(event)
        if isinstance(answer, bool | np.bool_) and answer:
            stop.set()
    assert isinstance(event, Result)
    for text in event.warnings:
        warnings.warn(text, LinAlgWarning, stacklevel=3)
    return event
