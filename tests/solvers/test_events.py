"""Callbacks, stopping, seeds and threads."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np
import pytest
import scipy.sparse as sp

import kaczlab
from kaczlab import OuterStep, Progress, Status, TuningPoint
from kaczlab.solvers.events import Phase
from tests.solvers.systems import DISTINCT, SERIOUS, consistent, matrix, residual

every = pytest.mark.parametrize("method", DISTINCT)
A = matrix(30, 45, kappa=100)
B = consistent(A)


def events_of(method, A=A, b=B, **options):
    events = []
    kaczlab.solve(A, b, method, callback=events.append, **options)
    return events


def essence(result):
    return result.x.tolist(), result.inner, result.omega, result.history.residual.tolist()


@pytest.mark.slow
@every
def test_one_seed_gives_one_result_whoever_listens(method):
    def nosy(event):
        np.random.random()  # noqa: NPY002
        if isinstance(event, OuterStep):
            event.solution()[:] = 0

    quiet, heard = (
        kaczlab.solve(A, B, method, seed=5, maxiter=60, callback=listener)
        for listener in (None, nosy)
    )
    assert essence(quiet) == essence(heard)


@pytest.mark.parametrize("method", ["rk", "grk", "sampled"])
def test_a_random_rule_follows_its_seed_and_no_global_state(method):
    before = np.random.get_state()[1].tolist(), random.getstate()  # noqa: NPY002
    first, second = (kaczlab.solve(A, B, method, seed=seed) for seed in (1, 2))
    assert essence(first) != essence(second)
    assert (np.random.get_state()[1].tolist(), random.getstate()) == before  # noqa: NPY002


@pytest.mark.slow
def test_solves_on_many_threads_do_not_disturb_each_other():
    def solve(method):
        return essence(kaczlab.solve(A, B, method, maxiter=40))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, SERIOUS * 2)) == list(map(solve, SERIOUS * 2))


@pytest.mark.slow
@every
def test_the_events_tell_the_history_and_end_in_the_result(method):
    *events, result = events_of(method, maxiter=60)
    steps = [event for event in events if isinstance(event, OuterStep)]
    points = [event.residual for event in events if isinstance(event, TuningPoint)]
    assert [step.outer for step in steps] == list(range(result.outer + 1))
    assert [step.residual for step in steps] == result.history.residual.tolist()
    assert points == result.tuning.residuals.ravel().tolist()
    assert result.tuning_seconds + result.gram_seconds <= result.seconds


@pytest.mark.slow
@pytest.mark.parametrize("method", SERIOUS)
def test_a_step_can_form_its_x(method):
    pairs = []

    def listen(event):
        if isinstance(event, OuterStep):
            pairs.append((event.residual, residual(A, B, event.solution())))

    kaczlab.solve(A, B, method, maxiter=60, callback=listen)
    reported, true = zip(*pairs, strict=True)
    assert reported == pytest.approx(true, rel=1e-3, abs=1e-9)


def test_a_past_step_refuses_to_form_its_x():
    first = next(event for event in events_of("gk") if isinstance(event, OuterStep))
    with pytest.raises(RuntimeError, match="moved on"):
        first.solution()


@pytest.mark.slow
@every
def test_a_stop_at_any_event_ends_there_with_the_best_x(method):
    events = events_of(method, maxiter=60)[:-2]
    for at in np.unique(np.linspace(0, len(events) - 1, 12).astype(int)):
        heard = count()
        result = kaczlab.solve(A, B, method, callback=lambda _: next(heard) == at)  # noqa: B023
        assert result.status is Status.STOPPED
        assert next(heard) == at + 2  # nothing follows but the result
        assert result.residual == pytest.approx(residual(A, B, result.x))
        if method in ("k", "rk", "grk", "gk", "ne-sor"):
            seen = [event.residual for event in events[: at + 1] if isinstance(event, OuterStep)]
            assert result.residual == pytest.approx(min(seen), rel=1e-3)


@pytest.mark.parametrize("phase", [Phase.GRAM, Phase.TUNING])
def test_a_stop_before_the_first_outer_step(phase):
    A = sp.random_array((1500, 3000), density=0.01, rng=0)
    result = kaczlab.solve(
        A,
        consistent(A),
        "gk",
        callback=lambda event: isinstance(event, Progress) and event.phase is phase,
    )
    assert (result.status, result.outer, result.residual) == (Status.STOPPED, 0, 1)


@every
def test_a_time_limit_is_a_status(method):
    result = kaczlab.solve(A, B, method, time_limit=1e-9)
    assert (result.status, result.outer) == (Status.TIME_LIMIT, 0)


def test_an_exception_in_the_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        kaczlab.solve(A, B, callback=lambda _: 1 / 0)


@pytest.mark.slow
def test_solving_loads_neither_panel_nor_bokeh():
    program = (
        "import sys, kaczlab; kaczlab.solve([[1]], [1]); kaczlab.load('graph');"
        "print(sorted({'panel', 'bokeh', 'numba'} & set(sys.modules)))"
    )
    output = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert output.stdout.strip() == "['numba']", output.stderr
