from dataclasses import replace

import numpy as np
import pytest

import kaczlab
from kaczlab.figures import Band
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.options import Options
from kaczlab.studies import formatting
from kaczlab.studies.comparison import compare
from kaczlab.studies.comparison_text import remarks, rows
from kaczlab.studies.convergence import convergence_figure
from kaczlab.studies.cursor import MOMENTS, moments
from kaczlab.studies.methods import LABELS, in_loop, twins
from kaczlab.studies.settings import Settings
from kaczlab.studies.slowness import reason_for_slowness
from kaczlab.studies.style import style_of
from kaczlab.studies.system import system_of

SMALL = Settings(matrix="tomography", parameters=(("size", 10), ("angles", 6)))


def run(settings, **options):
    system = system_of(settings).with_reference()
    *_, race = compare(system, settings.methods, replace(settings.options(), **options))
    return system, race


def band_of(figure):
    (band,) = (mark for mark in figure.marks if isinstance(mark, Band))
    return band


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
        assert trace.samples["outer"][-1] == trace.result.outer
        assert trace.frames[-1].ravel() == pytest.approx(trace.result.x, abs=1e-3)


@pytest.mark.parametrize("cost", ["seconds", "inner", "outer"])
def test_at_each_moment_the_table_has_a_step_that_was_measured_by_then(raced, cost):
    system, race = raced
    amounts, reached = moments(race, cost), np.zeros(5)
    assert amounts[0] == 0 and 10 < len(amounts) <= MOMENTS and (np.diff(amounts) > 0).all()
    for spent in amounts:
        cut = race.until(cost, spent)
        assert cut.unfinished and cut.fastest is None
        for place, (trace, row) in enumerate(zip(cut.traces, rows(cut), strict=True)):
            history, step = race.results[trace.method].history, int(row.cells[0])
            measured = {
                "outer": step,
                "inner": history.inner[step],
                "seconds": history.seconds[step],
            }
            assert step >= reached[place] and (measured[cost] <= spent or not step)
            assert row.cells[1] == f"{history.inner[step]:,}"
            residual = np.linalg.norm(system.b - system.A @ trace.frames[-1].ravel())
            relative = residual / np.linalg.norm(system.b)
            assert float(row.cells[-2]) == pytest.approx(relative, rel=0.06, abs=1e-3)
            reached[place] = step
    assert race.until(cost, np.inf).results == race.results


def test_a_race_ends_by_the_test_that_was_chosen_and_says_so():
    noisy = system_of(SMALL.changed(noise=0.05)).with_reference()
    noise = np.linalg.norm(noisy.b - system_of(SMALL).b)
    *_, race = compare(noisy, ["k", "k-alone"], Options(), stop="discrepancy")
    for result in race.results.values():
        assert 0.1 * noise < np.linalg.norm(noisy.b - noisy.A @ result.x) <= 1.02 * noise
    assert "the noise level" in dict(remarks(race))["K and K alone"]

    exact = system_of(SMALL).with_reference()
    *_, race = compare(exact, ["gk"], Options(rtol=1e-3), stop="error")
    errors = race.traces[0].samples["error"]
    assert errors[-1] <= 1e-3 < errors[-2]
    assert remarks(race) == [("GK", "The test that was met is ‖x − A⁺b‖ / ‖A⁺b‖ ≤ 1.0e-3.")]
    with pytest.raises(kaczlab.InputError, match="no noise was added"):
        next(compare(exact, ["gk"], Options(), stop="discrepancy"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (Settings(methods=("gk",)), "its tuned ℓmax"),
        (Settings(matrix="random", methods=("k",), omega=1.9), "far from the best"),
        (Settings(matrix="random", methods=("k-alone",), maxiter=150), "no outer iteration"),
    ],
)
def test_the_remedy_for_a_slow_method_helps(settings, cause):
    def raced(settings):
        *_, race = compare(system_of(settings), settings.methods, settings.options())
        return race

    slow = raced(settings)
    reason = reason_for_slowness(slow, raced(settings.changed(omega=None, maxiter=1)))
    assert cause in reason.text
    mended, name = raced(settings.changed(**reason.changes)), settings.methods[0]
    assert mended.cost(mended.methods[0], "outer") < 0.6 * slow.cost(name, "outer")
    assert reason_for_slowness(mended) is None


def test_time_spent_on_tuning_is_a_reason_only_if_it_is_most_of_a_slow_run(raced):
    def timed(**seconds):
        fields = {name: {"seconds": s, "tuning_seconds": t} for name, (s, t) in seconds.items()}
        kept = (raced[1].runs(name)[0] for name in fields)
        traces = tuple(replace(t, result=replace(t.result, **fields[t.method])) for t in kept)
        return reason_for_slowness(replace(raced[1], traces=traces))

    reason = timed(k=(1, 0.1), rk=(5, 4))
    assert "RK spends 80 %" in reason.text
    assert reason.changes == {"omega": raced[1].results["rk"].omega}
    assert timed(k=(1, 0.1), rk=(5, 1)) is timed(k=(4, 0.1), rk=(5, 4)) is None


@pytest.mark.slow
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
    figure = convergence_figure(race, "inner")
    curve, band = figure.legend["RK"], band_of(figure)
    assert (curve.x[-1], band.x[-1]) == (middle, largest)
    assert curve.y[-1] <= 1e-6 < band.high[len(curve.x) - 1]
    assert (band.low[: len(curve.y)] <= curve.y).all()


def test_a_band_stays_level_until_the_first_seed_is_tuned(monkeypatch):
    monkeypatch.setattr("kaczlab.studies.convergence._MOST_POINTS", 2)
    *_, race = compare(system_of(SMALL), ["rk"], Options(), seeds=3)
    tuned = min(result.history.operations[1] for result in race.all_results("rk"))
    band = band_of(convergence_figure(race, "operations"))
    places, low = band.x, band.low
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


def test_no_two_iterations_look_alike_and_twins_share_a_colour():
    styles = [style_of(name) for name in in_loop(LABELS, "gmres")]
    assert len({style.colour for style in styles}) == len({s.dash for s in styles}) == len(styles)
    for inside, alone in (map(style_of, pair) for pair in filter(None, map(twins, LABELS))):
        assert inside.colour == alone.colour and inside != alone


def test_numbers_are_short():
    assert [formatting.small(v) for v in (3.21e-7, 0.5, 0, np.nan)] == ["3.2e-7", "0.5", "0", "–"]
    assert [formatting.duration(s) for s in (0.00123, 0.9996, 61.27)] == [
        "1.2 ms",
        "1.00 s",
        "61.3 s",
    ]
