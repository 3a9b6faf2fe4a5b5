"""Curves explain their jumps, and are flat while x stands still."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

import kaczlab
from kaczlab.problems.problem import Problem
from kaczlab.studies.system import StudiedSystem
from kaczlab.studies.trace import Recorder
from tests.solvers.systems import consistent, matrix


def trace_of(method, A, b, **options):
    system = StudiedSystem(Problem(csr_array(A), None, "test"), b, "").with_reference()
    recorder = Recorder(method, system)
    if method == "lstsq":
        kaczlab.lstsq(A, b, callback=recorder.record, **options)
    else:
        kaczlab.solve(A, b, method, callback=recorder.record, **options)
    return recorder.trace()


A = matrix(60, 90, kappa=30)
B = consistent(A)


def test_the_residual_rises_only_at_a_marked_restart():
    trace = trace_of("gk-rigid", A, B, maxiter=150)
    outer, residual = trace.curve("outer", "residual")
    x, y, texts = trace.marks("outer", "residual")
    rises = outer[1:][residual[1:] > 1.01 * residual[:-1]]
    assert len(rises) >= 2
    assert set(rises) <= set(x)
    assert y.tolist() == residual[x.astype(int)].tolist()
    assert all(text.startswith("Restart") for text in texts)


@pytest.mark.parametrize("measure", ["residual", "error", "normal"])
@pytest.mark.parametrize("against", ["outer", "inner", "operations", "seconds"])
def test_a_new_stage_is_marked_on_the_curve(against, measure):
    hard = matrix(150, 260, kappa=1e4)
    trace = trace_of("auto", hard, consistent(hard))
    x, y, texts = trace.marks(against, measure)
    assert [text.removeprefix("New stage: ") for text in texts] == trace.result.plan.split(
        ", then "
    )[1:]
    assert texts
    assert set(zip(x, y, strict=True)) <= set(zip(*trace.curve(against, measure), strict=True))
    assert trace.until("outer", 1).marks(against, measure)[2] == []


@pytest.mark.parametrize("against", ["operations", "seconds"])
def test_tuning_is_flat(against):
    trace = trace_of("gk", A, B)
    x, y = trace.curve(against, "residual")
    assert (y[0], y[1], x[1]) == (1, 1, trace.steps[against][1])
    assert [len(part) for part in trace.marks(against, "residual")] == [0, 0, 0]


@pytest.mark.parametrize("points", [5, 19, 45, 190])
def test_the_band_of_a_sweep_spans_the_repeats_so_far(points):
    whole = trace_of("rk", A, B, maxiter=1)
    trace = replace(whole, sweep=whole.sweep[:points])
    residuals = whole.result.tuning.residuals.copy()
    residuals.flat[points:] = np.nan
    omegas, band = trace.sweep_band
    expected = np.nanpercentile(residuals[:, :points], [0, 50, 100], axis=0)
    assert band == pytest.approx(expected) and len(omegas) == min(points, 19)


def test_the_error_of_least_squares_never_leaps_back():
    tall = matrix(120, 40)
    trace = trace_of("lstsq", tall, np.ones(120))
    error = trace.curve("outer", "error")[1]
    assert len(error) > 3 and (error[1:] <= error[:-1] + 1e-12).all()
    assert error[-1] < 1e-6
