from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csr_array

import kaczlab
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.options import Options
from kaczlab.studies import formatting
from kaczlab.studies.comparison import compare
from kaczlab.studies.comparison_text import rows
from kaczlab.studies.curves import curves
from kaczlab.studies.methods import LABELS
from kaczlab.studies.settings import Settings
from kaczlab.studies.sparsity import measure_sparsity, payoff
from kaczlab.studies.style import style_of
from kaczlab.studies.system import system_of

SMALL = Settings(matrix="tomography", parameters=(("size", 10), ("angles", 6)))


def run(settings, **options):
    system = system_of(settings).with_reference()
    *_, race = compare(system, settings.methods, replace(settings.options(), **options))
    return system, race


@pytest.fixture(scope="module")
def raced():
    return run(SMALL)


def test_taking_turns_gives_what_solving_alone_gives(raced):
    system, race = raced
    for trace in race.traces:
        alone = kaczlab.solve(system.A, system.b, trace.method)
        assert np.array_equal(trace.result.x, alone.x)
        assert np.array_equal(trace.curve("inner", "residual")[0], alone.history.inner)


def test_the_error_and_the_last_picture_are_those_of_the_result(raced):
    system, race = raced
    shortest = np.linalg.pinv(system.A.toarray(), rtol=1e-12) @ system.b
    for trace in race.traces:
        error = np.linalg.norm(trace.result.x - shortest) / np.linalg.norm(shortest)
        assert trace.error == pytest.approx(error, abs=1e-9)
        assert trace.curve("outer", "error")[1][[0, -1]] == pytest.approx([1, error], abs=1e-9)
        step, picture = trace.frame_at(None)
        assert step == trace.result.outer
        assert picture.ravel() == pytest.approx(trace.result.x, abs=1e-3)


def test_a_replay_only_grows_and_ends_on_the_race(raced):
    _, race = raced
    longest = max(result.seconds for result in race.results.values())
    frames = [race.until("seconds", share * longest) for share in (0, 0.3, 0.7, 1)]
    lengths = np.array([[len(trace.steps) for trace in frame.traces] for frame in frames])
    assert (np.diff(lengths, axis=0) >= 0).all()
    assert (frames[0].results, frames[-1].results) == ({}, race.results)


def test_methods_run_one_after_another_when_memory_is_short():
    system = system_of(SMALL)
    options = replace(SMALL.options(), memory=20_000, maxiter=50)
    for race in compare(system, SMALL.methods, options):
        assert sum(bool(trace.progress and not trace.result) for trace in race.traces) <= 1
    assert len(race.results) == 5


def test_least_squares_is_offered_only_where_there_is_no_solution(raced):
    noisy = Settings(matrix="graph", parameters=(("size", 4),), noise=0.1, methods=("gk",))
    assert run(noisy, maxiter=5)[1].needs_least_squares
    assert not run(noisy.changed(methods=("lstsq",)))[1].needs_least_squares
    assert not raced[1].needs_least_squares


def test_a_random_method_runs_once_for_each_seed_on_the_same_b():
    system = system_of(SMALL)
    *_, race = compare(system, ["gk", "rk"], Options(seed=4), seeds=3)
    alone = [kaczlab.solve(system.A, system.b, "rk", seed=seed) for seed in (4, 5, 6)]
    least, middle, largest = sorted(result.inner for result in alone)
    assert [result.inner for result in race.all_results("rk")] == [one.inner for one in alone]
    assert (len(race.runs("gk")), race.cost("rk", "inner")) == (1, middle)
    greedy, random = rows(race)
    assert (random.cells[1], random.ranges[1]) == (f"{middle:,}", f"{least:,} to {largest:,}")
    assert not any(greedy.ranges)
    curve = curves(race, "inner", "residual")[1]
    places, low, high = curve.band
    assert (curve.x[-1], places[-1]) == (middle, largest)
    assert curve.y[-1] <= 1e-6 < high[len(curve.x) - 1]
    assert (low[: len(curve.y)] <= curve.y).all()


def test_a_band_stays_level_until_the_first_seed_is_tuned(monkeypatch):
    monkeypatch.setattr("kaczlab.studies.curves._MOST_POINTS", 2)
    *_, race = compare(system_of(SMALL), ["rk"], Options(), seeds=3)
    tuned = min(result.history.operations[1] for result in race.all_results("rk"))
    places, low, _ = curves(race, "operations", "residual")[0].band
    assert np.interp(0.99 * tuned, places, low) == 1 > np.interp(tuned, places, low)


def test_seeds_that_do_not_converge_are_counted():
    system = system_of(SMALL)
    steps = sorted(kaczlab.solve(system.A, system.b, "rk", seed=seed).outer for seed in range(5))
    *_, race = compare(system, ["rk"], Options(maxiter=steps[2] - 1), seeds=5)
    assert race.cost("rk", "inner") == np.inf
    assert rows(race)[0].status == f"step limit reached in {sum(s >= steps[2] for s in steps)} of 5"


def test_a_method_starts_when_it_is_ready():
    ready, seen = {"gk"}, []
    for race in compare(system_of(SMALL), ["k", "gk"], Options(), ready=ready.__contains__):
        if race.unfinished == ("k",) and "k" not in ready:
            seen = [row.status for row in rows(race)]
            ready.add("k")
    assert seen == ["compiling", "converged"]
    assert (list(race.results), race.unfinished, race.waiting) == (["k", "gk"], (), ())


def test_a_method_that_raises_ends_alone(monkeypatch, caplog):
    monkeypatch.setitem(METHODS, "k", replace(METHODS["k"], run=lambda _: 1 / 0))
    *_, race = compare(system_of(SMALL), ["k", "gk"], Options())
    assert [row.status for row in rows(race)] == ["failed", "converged"]
    assert "ZeroDivisionError" in race.failures["k"] and "division by zero" in caplog.text


def test_a_small_sparsity_plot_is_the_exact_pattern():
    A = np.array([[1, 1, 0], [1, -1, 0], [0, 0, 2.0]])  # AAᵀ cancels, which a pattern ignores
    *_, portrait = measure_sparsity(csr_array(A))
    assert np.array_equal(portrait.pattern, A != 0)
    assert np.array_equal(portrait.gram_pattern, abs(A) @ abs(A).T != 0)


def test_the_payoff_compares_inner_steps_with_the_break_even(raced):
    _, race = raced
    steps = {"k": 101, "gk": 99, "ne-sor": 500}
    results = {name: replace(race.results[name], inner=inner) for name, inner in steps.items()}
    sentence = payoff(SimpleNamespace(break_even=100), results)
    assert sentence.endswith("after 100 inner steps: it paid off for K, but not for GK.")
    assert "never pays" in payoff(SimpleNamespace(break_even=np.inf), results)


def test_no_two_methods_look_alike():
    styles = [style_of(name) for name in LABELS]
    assert len({style.colour for style in styles}) == len({s.dash for s in styles}) == len(LABELS)


def test_numbers_are_short():
    assert [formatting.small(v) for v in (3.21e-7, 0.5, 0, np.nan)] == ["3.2e-7", "0.5", "0", "–"]
    assert [formatting.duration(s) for s in (0.00123, 0.9996, 61.27)] == [
        "1.2 ms",
        "1.00 s",
        "61.3 s",
    ]
