"""A retraced solve is the real one, and each of its moves is the paper's."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.linalg import norm

import kaczlab
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.options import Options
from kaczlab.solvers.stepping import Combination, retrace

RULES = ("k", "rk", "grk", "gk")
OTHERS = ("ne-sor", "shuffled", "symmetric")
RANDOM = np.random.default_rng(5)
A = RANDOM.normal(size=(6, 4)) * [[1], [4], [0.5], [2], [1], [3]]
b = A @ RANDOM.normal(size=4)
x0 = RANDOM.normal(size=4)
NORMS2 = norm(A, axis=1) ** 2


def walk(name, scale=1.0, steps=20):
    options = Options(omega=1.3, max_inner=steps, maxiter=1, seed=2)
    return retrace(scale * A, scale * b, x0, METHODS[name].alone, options, steps)


@pytest.mark.parametrize("scale", [1, 1e-9, 1e20])
@pytest.mark.parametrize("name", RULES)
def test_each_move_is_a_relaxed_projection(name, scale):
    moves, x = walk(name, scale), x0
    assert len(moves) == 20
    for move in moves:
        s, i = b - A @ x, move.row
        assert move.residual / scale == pytest.approx(s, abs=1e-10)
        assert move.x == pytest.approx(x + 1.3 * s[i] / NORMS2[i] * A[i])
        x = move.x


def test_k_takes_turns_and_gk_the_largest():
    assert [move.row for move in walk("k")] == [step % 6 for step in range(20)]
    assert all(move.row == abs(move.residual).argmax() for move in walk("gk"))


def test_rk_draws_by_the_odds_that_it_shows():
    options = Options(omega=0.01, max_inner=2000, maxiter=1)
    moves = retrace(A, b, x0, METHODS["rk"].alone, options, 9999)
    assert moves[0].odds == pytest.approx(NORMS2 / NORMS2.sum())
    drawn = np.bincount([move.row for move in moves], minlength=6) / 2000
    assert drawn == pytest.approx(moves[0].odds, abs=0.04)


def test_grk_shows_the_threshold_and_the_set_of_the_paper():
    for move in walk("grk"):
        s2 = move.residual**2
        epsilon = (max(s2 / NORMS2) / s2.sum() + 1 / NORMS2.sum()) / 2
        assert move.thresholds**2 == pytest.approx(epsilon * s2.sum() * NORMS2)
        shares = np.where(s2 >= move.thresholds**2, s2, 0)
        assert move.odds == pytest.approx(shares / shares.sum())
        assert move.odds[move.row] > 0


@pytest.mark.parametrize("name", [*RULES, *OTHERS])
def test_with_gmres_it_ends_where_solve_does(name):
    given = {"omega": 1.1, "max_inner": 5, "maxiter": 2, "seed": 3}
    moves = retrace(A, b, x0, METHODS[name], Options(**given), 9999)
    result = kaczlab.solve(A, b, name, x0=x0, **given)
    outer = sum(isinstance(move, Combination) for move in moves)
    assert (outer, len(moves) - outer) == (result.outer, result.inner)
    assert moves[-1].x == pytest.approx(result.x, abs=1e-4)


def test_rows_keep_their_numbers_past_a_zero_row():
    gapped = np.array([[1.0, 0], [0, 0], [1, 1]])
    options = Options(omega=1.0, max_inner=4, maxiter=1)
    rhs = np.array([1.0, 0, 3])
    moves = retrace(gapped, rhs, np.zeros(2), METHODS["k"].alone, options, 9999)
    assert [move.row for move in moves] == [0, 2, 0, 2]
    assert moves[0].residual == pytest.approx(rhs)


@pytest.mark.parametrize("name", RULES)
def test_a_gmres_step_is_a_weighted_sum_of_the_walks_before_it(name):
    options = Options(omega=1.1, max_inner=3, maxiter=3, seed=3)
    moves = retrace(A, 1e5 * b, x0, METHODS[name], options, 9999)
    walks, start = [], x0
    for last, move in pairwise(moves):
        if isinstance(move, Combination):
            walks.append(last.x - start)
            assert move.directions == pytest.approx(np.array(walks))
            assert move.origin == pytest.approx(x0)
            assert x0 + move.weights @ move.directions == pytest.approx(move.x)
            start = move.x
    assert len(walks) == 3


@pytest.mark.parametrize("name", ["cimmino", "averaged", "momentum", "block"])
def test_a_step_on_several_rows_is_one_move(name):
    given = {"omega": 1.1, "max_inner": 12, "maxiter": 3, "sample": 2}
    for method in (METHODS[name], METHODS[name].alone):
        moves = retrace(A, b, x0, method, Options(**given), 9999)
        left = kaczlab.solve(A, b, method, x0=x0, **given).history.residual[-1]
        assert norm(b - A @ moves[-1].x) / norm(b) == pytest.approx(left)
    errors = [norm(move.x - np.linalg.pinv(A) @ b) for move in moves]
    assert len(moves) >= 6 and {move.row for move in moves} == {None}
    assert errors == sorted(errors, reverse=True)
