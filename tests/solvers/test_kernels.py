"""Each compiled kernel against a slow, plain version."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import cg, lsqr

import kaczlab
from kaczlab.solvers.core.clock import Clock
from kaczlab.solvers.core.matrix import Matrix, norm, single_precision
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.core.system import prepare
from kaczlab.solvers.events import Phase, finish
from kaczlab.solvers.inner.block import GreedyBlock
from kaczlab.solvers.inner.extended import Extended
from kaczlab.solvers.inner.kaczmarz import Kaczmarz
from kaczlab.solvers.inner.nesor import NeSor
from kaczlab.solvers.inner.rules.base import Rule
from kaczlab.solvers.inner.rules.greedy import Greedy
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.options import Options
from kaczlab.solvers.outer.arnoldi import Arnoldi
from kaczlab.solvers.outer.ba_gmres import SWEEPS, ColumnGmres
from tests.solvers import plain
from tests.solvers.systems import gaussian

RULES = {
    "k": plain.cyclic,
    "rk": plain.randomized,
    "grk": plain.greedy_randomized,
    "gk": plain.greedy,
    "sampled": plain.sampled,
}
# Rows, columns and entries a row. They lead to all the ways in which AAᵀ is formed and kept.
PATTERNS = {
    "sparse": (150, 400, 2),
    "dense": (150, 200, 8),
    "dense columns": (70, 30, 11),
    "full": (100, 300, 300),
}

kinds = pytest.mark.parametrize("kind", [float, complex])


def system(pattern="dense", kind=float):
    m, n, count = PATTERNS[pattern]
    rng, A = np.random.default_rng(3), np.zeros((m, n), kind)
    for row in A:
        row[rng.choice(n, count, replace=False)] = gaussian(rng, count, kind)
    v = gaussian(rng, m, kind)
    return A, v / np.linalg.norm(v)


def begin(A, b, **options):
    run = Run(prepare(A, b), Options(seed=7, **options), Clock())
    run.report(run.best, None)
    return run


@kinds
@pytest.mark.parametrize("pattern", ["dense", "full"])
def test_products_and_norms(pattern, kind):
    A, v = system(pattern, kind)
    ours, x = Matrix(sp.csr_array(A)), A.conj().T @ v
    assert ours.adjoint_times(v) == pytest.approx(x)
    assert ours.times(x) == pytest.approx(A @ x)
    assert ours.norms2 == pytest.approx(plain.norms2(A))
    assert norm(x) == pytest.approx(np.linalg.norm(x))


@pytest.mark.slow
@kinds
@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("method", RULES)
@pytest.mark.parametrize("memory", [10**8, 4000], ids=["all of AAᵀ", "a few rows of AAᵀ"])
def test_a_row_rule_visits_the_same_rows_and_reaches_the_same_z(method, pattern, kind, memory):
    A, v = system(pattern, kind)
    inner = Kaczmarz(begin(A, v, memory=memory), METHODS[method].rule, A.dtype)
    visits = np.zeros(len(v), np.int64)
    z, steps, _ = finish(inner.apply(v, 1.3, 200, 0.05, visits))
    expected, rows = plain.kaczmarz(A, v, RULES[method], 1.3, 200, 0.05, np.random.default_rng(7))
    assert inner.gram.dense == (pattern != "sparse")
    assert steps == len(rows)
    assert visits.tolist() == np.bincount(rows, minlength=len(v)).tolist()
    assert z == pytest.approx(expected, abs=1e-10)


@pytest.mark.slow
@kinds
@pytest.mark.parametrize("pattern", ["sparse", "dense"])
@pytest.mark.parametrize("method", RULES)
def test_single_precision_stops_at_the_first_step_within_eta(method, pattern, kind):
    A, v = system(pattern, kind)
    inner = Kaczmarz(begin(A, v), METHODS[method].rule)
    z, steps, _ = finish(inner.apply(v, 1.0, 10**4, 0.6))
    expected, rows = plain.kaczmarz(A, v, RULES[method], 1.0, 10**4, 0.6, np.random.default_rng(7))
    assert inner.gram.dtype == single_precision(A.dtype)
    assert steps == len(rows)
    assert z == pytest.approx(expected, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64])
@pytest.mark.parametrize("memory", [10**8, 4000], ids=["all of AAᵀ", "a few rows of AAᵀ"])
def test_the_tree_of_maxima_picks_the_rows_that_a_scan_picks(dtype, memory):
    rng, kind = np.random.default_rng(0), complex if dtype is np.complex64 else float
    line = sp.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(70, 70))
    A = sp.kronsum(line, line).astype(kind)
    vectors = [np.ones(4900, kind) / 70, gaussian(rng, 4900, kind) / 70]  # the first is all ties

    class Scanning(Greedy):
        adapt = Rule.adapt

    outcomes = []
    for rule in (Scanning, Greedy):
        inner = Kaczmarz(begin(A, vectors[0], memory=memory), rule, np.dtype(dtype))
        steps = 9000 if memory > 4000 else 300
        outcomes.append([finish(inner.apply(v, 1.2, steps, 0.0)).z for v in vectors])
    assert inner.rule.relax is not Greedy.relax
    assert np.array_equal(*outcomes)


@kinds
@pytest.mark.parametrize("method", ["k", "rk"])
def test_a_listed_rule_without_eta_needs_no_gram_matrix(method, kind):
    A, v = system(kind=kind)
    inner = Kaczmarz(begin(A, v), METHODS[method].rule)
    expected, _ = plain.kaczmarz(A, v, RULES[method], 0.7, 333, 0, np.random.default_rng(7))
    assert finish(inner.apply(v, 0.7, 333, 0.0)).z == pytest.approx(expected)
    assert "gram" not in vars(inner)


def test_the_carried_cycle_goes_on_where_it_stopped():
    A, v = system()
    result = kaczlab.solve(A, v, "k-carry", omega=1, max_inner=40, maxiter=5, eta=0.01)
    assert result.visits.tolist() == [2] * 50 + [1] * 100
    result = kaczlab.solve(A, v, "k", omega=1, max_inner=40, maxiter=5, eta=0.01)
    assert result.visits.tolist() == [5] * 40 + [0] * 110


@kinds
def test_ne_sor_takes_whole_sweeps(kind):
    A, v = system(kind=kind)
    inner = NeSor(begin(A, v))
    z, steps, _ = finish(inner.apply(v, 1.4, inner.usable_cap(400, tuned=False), 0.0))
    assert steps == 450
    assert z == pytest.approx(plain.kaczmarz(A, v, plain.cyclic, 1.4, 450, 0)[0])


@kinds
def test_the_greedy_block_step(kind):
    A, v = system(kind=kind)
    z, steps, _ = finish(GreedyBlock(begin(A, v)).apply(v, 1.2, 100, 0.0))
    expected, count = plain.greedy_block(A, v, 1.2, 100)
    assert steps == count
    assert z == pytest.approx(expected)


@kinds
@pytest.mark.parametrize("method", ["shuffled", "symmetric"])
def test_sweeps_in_other_orders(method, kind):
    A, v = system(kind=kind)
    rng = np.random.default_rng(7)
    shuffled = np.concatenate(plain.blocks(150, 150, 4, rng))
    pick = plain.symmetric if method == "symmetric" else lambda A, s, step, rng: shuffled[step]
    z, *_ = finish(METHODS[method].inner_alone(begin(A, v)).apply(v, 1.4, 600, 0.0))
    assert z == pytest.approx(plain.kaczmarz(A, v, pick, 1.4, 600, 0)[0])


@pytest.mark.slow
@kinds
@pytest.mark.parametrize("omega", [1.0, 0.7])
@pytest.mark.parametrize("pattern", ["sparse", "dense", "dense columns"])
@pytest.mark.parametrize("method", ["cimmino", "averaged", "momentum"])
def test_a_step_on_a_block_minimises_the_error(method, pattern, omega, kind):
    A, v = system(pattern, kind)
    v, m = A @ A.conj().T @ v / np.linalg.norm(A @ A.conj().T @ v), len(v)
    z, steps, _ = finish(METHODS[method].inner_alone(begin(A, v)).apply(v, omega, 3 * m, 0.0))
    blocks = plain.blocks(m, m if method == "cimmino" else 16, 3, np.random.default_rng(7))
    assert steps == 3 * m
    assert z == pytest.approx(plain.least_error(A, v, omega, blocks, method == "momentum"))


@kinds
@pytest.mark.parametrize("pattern", ["sparse", "dense columns"])
def test_the_extended_step(pattern, kind):
    A, v = system(pattern, kind)
    z, *_ = finish(Extended(begin(A, v)).apply(v, 1.0, 300, 0.0))
    assert z == pytest.approx(plain.extended(A, v, 300, np.random.default_rng(7)))


@kinds
def test_arnoldi_solves_the_small_least_squares_problem(kind):
    rng = np.random.default_rng(0)
    r, W = gaussian(rng, 400, kind), gaussian(rng, (300, 400), kind)  # past one block of V
    arnoldi = Arnoldi(r, 400)
    for w in W:
        finish(arnoldi.extend(w.copy()))
    least = np.linalg.norm(r - W.T @ np.linalg.lstsq(W.T, r)[0])
    assert arnoldi.estimate == pytest.approx(least)


@kinds
def test_lsqr_follows_scipy_step_for_step(kind):
    A, v = system(kind=kind)
    expected = lsqr(A, v, atol=0, btol=0, conlim=0, iter_lim=12)[0]
    assert kaczlab.solve(A, v, "lsqr", maxiter=12).x == pytest.approx(expected)


@kinds
def test_cg_on_symmetric_sweeps_follows_scipy(kind):
    A, _ = system("dense columns", kind)
    m, n = A.shape
    b = A @ np.ones(n)

    def swept(b):
        return plain.kaczmarz(A, b, plain.symmetric, 1.0, 2 * m, 0)[0]

    operator = np.column_stack([swept(column) for column in A.T])  # I − Q
    assert kaczlab.solve(A, b, "cgmn", maxiter=3).x == pytest.approx(
        cg(operator, swept(b), rtol=0, maxiter=3)[0]
    )


@kinds
def test_the_first_step_on_the_columns_is_along_nr_sor(kind):
    A, v = system("dense columns", kind)
    search = ColumnGmres(begin(A, v), v, Phase.ITERATING)
    finish(search.step())
    z = plain.column_sweeps(A, v, SWEEPS)
    w = plain.column_sweeps(A, A @ z, SWEEPS)
    assert finish(search.iterate()) == pytest.approx(z * np.vdot(w, z) / np.vdot(w, w))
