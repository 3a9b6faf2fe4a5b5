"""A recording is the real solver's run, and its parts obey the algebra of the paper."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.sparse import csr_array

import kaczlab
from kaczlab.problems.problem import Problem
from kaczlab.solvers.events import finish
from kaczlab.solvers.options import Options
from kaczlab.studies.inside import recording, replay
from kaczlab.studies.inside.recording import WITHOUT_INNER, record
from kaczlab.studies.inside.weights import moved_weight, stored_sum
from kaczlab.studies.system import StudiedSystem
from tests.solvers.systems import consistent, matrix

FLEXIBLE = ("k", "rk", "grk", "gk", "k-carry", "sampled", "block")
IN_GMRES = (*FLEXIBLE, "ne-sor", "gk-rigid")
OPTIONS = Options(omega=1.2, max_inner=60, maxiter=8, eta=0.3)


def system(kind=float, scale=1.0):
    """Wide, with a zero row, so that the solver's rows are not the caller's."""
    A = np.insert(matrix(30, 50, kappa=30, kind=kind), 4, 0, axis=0)
    return StudiedSystem(Problem(csr_array(scale * A), None, "test"), 1e3 * consistent(A), "")


def recorded(system, method, options=OPTIONS):
    return finish(record(system, method, options))


def check_algebra(system, run):
    for step in run.steps.values():
        cycle = [run.steps[k] for k in range(step.combination.first, step.k + 1)]
        V = np.column_stack([one.direction.v for one in cycle])
        Z, H = run.directions(step), run.hessenberg(step)
        if step.k + 1 in run.steps.keys() - run.changes.keys():
            V = np.column_stack([V, run.steps[step.k + 1].direction.v])
        else:  # no step has used the next v
            V = np.column_stack([V, (system.A @ Z[:, -1] - V @ H[:-1, -1]) / H[-1, -1]])
        assert norm(system.A @ Z - V @ H) < 1e-12
        assert norm(V.conj().T @ V - np.eye(len(H))) < 1e-7
        r0 = system.b - system.A @ step.combination.x0
        best = np.linalg.lstsq(system.A @ Z, r0)[0]
        assert norm(step.combination.y - best) < 1e-8 * norm(best)
        x = step.combination.x0 + Z @ step.combination.y
        is_the_sum = np.allclose(step.x / abs(x).max(), x / abs(x).max(), rtol=0, atol=1e-9)
        assert is_the_sum == (run.method != "gk-rigid" or step.k == 1)


@pytest.mark.parametrize("method", IN_GMRES)
def test_az_is_vh_and_x_is_zy(method):
    run = recorded(system(), method)
    assert list(run.steps) == list(range(1, 9))
    check_algebra(system(), run)


@pytest.mark.parametrize(("kind", "scale"), [(complex, 1.0), (float, 1e150), (float, 1e-150)])
def test_the_algebra_holds_in_the_callers_units(kind, scale):
    run = recorded(system(kind, scale), "ne-sor")
    check_algebra(system(kind, scale), run)
    direction = run.steps[2].direction
    again = replay.after(system(kind, scale), direction, direction.length)
    assert again * scale == pytest.approx(direction.z * scale)


def test_the_algebra_holds_after_a_restart():
    run = recorded(system(), "gk", replace(OPTIONS, memory=5000))
    assert run.steps[8].combination.first == max(run.changes) > 1
    check_algebra(system(), run)


@pytest.mark.parametrize("method", [*IN_GMRES, "k-alone", "lsqr"])
def test_recording_changes_nothing(method):
    one = system()
    plain = kaczlab.solve(one.A, one.b, method, maxiter=8)
    run = recorded(one, method, Options(maxiter=8))
    assert np.array_equal(run.result.x, plain.x)
    assert np.array_equal(run.result.history.residual, plain.history.residual)
    directions = [step.direction for step in run.steps.values()]
    if method in WITHOUT_INNER:
        assert directions == [None] * 8
    elif method != "block":
        rows = np.concatenate([direction.rows for direction in directions])
        assert np.array_equal(np.bincount(rows, minlength=31), plain.visits)


@pytest.mark.parametrize("method", ["k", "rk", "grk", "gk", "ne-sor", "k-alone"])
def test_the_recorded_rows_lead_to_z_and_stop_at_eta_or_at_the_cap(method):
    one = system()
    for step in recorded(one, method).steps.values():
        direction = step.direction
        assert replay.after(one, direction, direction.length) == pytest.approx(
            direction.z, abs=1e-4
        )
        decay = replay.residuals(one, direction)
        assert decay.values[0] == pytest.approx(1) and decay.counts[-1] == direction.length
        if method in FLEXIBLE:
            assert (decay.values[:-1] > 0.3 - 1e-5).all()
            assert decay.values[-1] <= 0.3 or direction.length == 60


@pytest.mark.parametrize("method", ["gk", "ne-sor", "gk-rigid"])
def test_no_other_weight_beats_those_of_gmres(method):
    one = system()
    run = recorded(one, method)
    step = run.steps[5]
    for j in range(1, 6):
        moved = moved_weight(one, run, step, j)
        assert moved.residual(0) == pytest.approx(run.result.history.residual[5])
        for t in (-2, -0.01, 0.01, 1):
            y = step.combination.y + t * moved.unit * (np.arange(1, 6) == j)
            assert moved.residual(t) == pytest.approx(one.measure(run.directions(step) @ y)[0])
            assert moved.residual(t) == pytest.approx(moved.residual(0) * np.hypot(1, t))


@pytest.mark.slow
def test_a_users_rule_is_recorded_like_any_other(own_rules):
    @kaczlab.row_rule
    def farthest(s, norms, step, rng):
        return np.argmax(np.abs(s) / norms)

    run = recorded(system(), "farthest")
    check_algebra(system(), run)
    direction, lengths = run.steps[2].direction, norm(system().A.toarray(), axis=1)
    assert direction.rows[0] == np.argmax(abs(direction.v) / np.maximum(lengths, 1e-300))


def test_without_z_greedy_steps_miss_the_sum():
    one = system()
    run = recorded(one, "gk-rigid")
    step = run.steps[8]
    assert step.residual > 3 * one.measure(stored_sum(run, step))[0]


def test_a_long_run_keeps_a_sample_within_the_bound(monkeypatch):
    monkeypatch.setattr(recording, "MOST_BYTES", 12_000)
    run = recorded(system(), "gk", replace(OPTIONS, max_inner=5, maxiter=27))
    held = sum(step.bytes for step in run.steps.values())
    assert held + sum(column.nbytes for column in run.columns.values()) <= 12_000
    assert run.stride > 1 and set(run.steps) == {1, 2, *range(run.stride, 27, run.stride), 27}
    assert run.nearest(run.stride + 1).k == run.stride
    assert run.hessenberg(run.steps[27]).shape == (28, 27)
    assert run.directions(run.steps[27]) is None


def test_a_long_inner_iteration_keeps_its_first_rows(monkeypatch):
    monkeypatch.setattr(recording, "MOST_ROWS", 40)
    direction = recorded(system(), "ne-sor").steps[1].direction
    assert (len(direction.rows), direction.length) == (40, 60)
    assert list(replay.residuals(system(), direction).counts[-2:]) == [40, 60]


def test_a_large_system_gives_only_its_curve(monkeypatch):
    monkeypatch.setattr(recording, "MOST_ENTRIES", 80)
    run = recorded(system(), "gk")
    assert not run.steps and run.result.outer == 8
    assert "m + n = 81" in recording.why_not_recorded(system())
