"""`kaczlab.compare` and `kaczlab.profile`."""

import json
import pickle
import signal
import subprocess
import sys
from itertools import combinations, groupby

import holoviews as hv
import numpy as np
import pytest
from scipy.io import mmwrite

import kaczlab

pytestmark = pytest.mark.usefixtures("own_rules")

A = kaczlab.load("badly-scaled", rows=12, cols=30, decades=1).A
B = A @ np.ones(30)


def test_the_results_are_those_of_solve():
    keywords = {"eta": 0.3, "seed": 4, "x0": np.arange(30)}
    race = kaczlab.compare(A.toarray(), B, seeds=3, **keywords)
    assert {name: len(runs) for name, runs in race.runs.items()} == (
        {"ne-sor": 1, "k": 1, "rk": 3, "grk": 3, "gk": 1}
    )
    for name, result in race.results.items():
        assert result.x == pytest.approx(kaczlab.solve(A, B, name, **keywords).x)
    assert race.runs["rk"][2].inner == kaczlab.solve(A, B, "rk", **keywords | {"seed": 6}).inner


def test_a_rule_that_fails_is_named_and_the_others_go_on(caplog):
    box = {"row": 99}  # which Numba cannot compile, so the test is quick
    rule = kaczlab.row_rule(lambda *_: box["row"], name="lost", label="<b>Lost")
    race = kaczlab.compare(A, B, [rule, "GK"])
    assert list(race.results) == ["gk"] and race.results["gk"].converged
    assert all(
        "“lost” returned 99" in text for text in (race.failures["lost"], repr(race), caplog.text)
    )
    assert "&lt;b&gt;Lost" in race._repr_html_() and "<b>Lost" not in race._repr_html_()


def test_the_callback_hears_one_solve_after_another_and_stops_only_that_one():
    heard = []

    def callback(event):
        if isinstance(event, kaczlab.Result):
            heard.append(event.method)
        return not heard and isinstance(event, kaczlab.OuterStep) and event.outer == 1

    race = kaczlab.compare(A, B, ["k", "gk"], callback=callback)
    assert heard == ["k", "gk"]
    assert [result.status for result in race.results.values()] == ["stopped", "converged"]


def test_the_plot_holds_the_histories_and_composes():
    race = kaczlab.compare(A, B, ["gk", "rk"], seeds=2)
    plot = race.plot("outer")
    assert [kind for kind, _ in groupby(map(type, plot))] == [hv.Area, hv.Curve]
    assert plot.Curve.GK["residual"] == pytest.approx(race.results["gk"].history.residual)
    figure = hv.render(plot * hv.Curve([(0, 1), (9, 1e-3)], label="mine"), backend="bokeh")
    assert (type(figure.y_scale).__name__, figure.frame_width) == ("LogScale", 560)
    assert [item.label.value for item in figure.legend[0].items] == ["GK", "RK", "mine"]
    with pytest.raises(kaczlab.InputError, match="one of inner, outer"):
        race.plot("time")


@pytest.mark.parametrize(
    ("arguments", "keywords", "error", "cause"),
    [
        ((A, B[:3]), {}, kaczlab.InputError, "length 3"),
        ((A, B, []), {}, kaczlab.InputError, "empty"),
        ((A, B, ["cg"]), {}, kaczlab.InputError, "no method 'cg'"),
        ((A, B, [len]), {}, kaczlab.InputError, "row_rule"),
        ((A, B), {"seeds": 0}, kaczlab.InputError, "seeds"),
        ((A, B), {"x0": [1]}, kaczlab.InputError, "x0"),
        ((A, B), {"method": "gk"}, TypeError, "'method'"),
    ],
)
def test_bad_input_is_refused_before_the_race(arguments, keywords, error, cause):
    with pytest.raises(error, match=cause):
        kaczlab.compare(*arguments, **keywords)


@pytest.mark.slow
def test_no_public_name_loads_a_plotting_library():
    script = (
        "import sys; from kaczlab import *; print(compare([[2]], [4], 'lsqr'))\n"
        "sys.exit(' '.join({'panel', 'bokeh', 'holoviews', 'matplotlib'} & {*sys.modules}) or 0)"
    )
    ran = subprocess.run([sys.executable, "-X", "utf8", "-c", script], capture_output=True)
    assert (ran.returncode, ran.stderr) == (0, b"")
    assert b"converged" in ran.stdout


@pytest.fixture(scope="module")
def race():
    return kaczlab.compare(A, B, ["k", "gk", "k-alone"])


def test_x_true_is_what_every_method_stops_on():
    x = np.linalg.pinv(A.toarray()) @ B
    race = kaczlab.compare(A, B, ["k", "gk"], x_true=x, rtol=1e-3)
    for name, result in race.results.items():
        assert result.inner == kaczlab.solve(A, B, name, x_true=x, rtol=1e-3).inner
    curve = race.plot("outer", "error").Curve.GK
    assert curve["error"][-1] == pytest.approx(
        np.linalg.norm(race.results["gk"].x - x) / np.linalg.norm(x)
    )
    assert "x_true" in curve.vdims[0].label


def test_outer_runs_each_iteration_alone_or_inside_gmres():
    for outer, names in {"both": ["gk", "gk-alone", "lsqr"], "alone": ["gk-alone", "lsqr"]}.items():
        assert list(kaczlab.compare(A, B, ["gk", "lsqr"], outer=outer).results) == names


@pytest.mark.slow
def test_a_race_is_saved_in_every_format(race, tmp_path):
    heads = {"pdf": b"%PDF", "svg": b"<?xml", "PNG": b"\x89PNG", "html": b"<!doctype"}
    for suffix, head in {**heads, "tex": b"% Needs", "csv": b"matrix,", "json": b"["}.items():
        race.save(path := tmp_path / f"race.{suffix}", "outer", log_x=True)
        assert path.read_bytes().startswith(head)
    assert "AAᵀ</h2>" in (tmp_path / "race.html").read_text("utf-8")
    records = json.loads((tmp_path / "race.json").read_text())
    assert [one["inner"] for one in records] == [one.inner for one in race.results.values()]
    with pytest.raises(kaczlab.InputError, match=r"suffix of race\.doc must be one of \.pdf"):
        race.save(tmp_path / "race.doc")
    assert not (tmp_path / "race.doc").exists()


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 10])
def test_holoviews_prints_the_plot_with_nothing_overlapping(count):
    methods = ["gk", "k-alone", "ne-sor", "k", "rk", "grk", "lsqr", "k-carry", "sampled", "block"]
    plot = kaczlab.compare(A, B, methods[:count]).plot("operations", log_x=True)
    figure = hv.render(plot, backend="matplotlib")
    figure.draw_without_rendering()
    (axes,) = figure.axes
    low, high = axes.get_xlim()
    ticks = [
        one for one in axes.get_xticklabels(which="both") if low <= one.get_position()[0] <= high
    ]
    texts = [*ticks, axes.xaxis.label, axes.yaxis.label, *axes.get_legend().texts]
    boxes = [one.get_window_extent() for one in (axes, *texts)]
    assert len(axes.get_legend().texts) == count and len(ticks) > 1
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert boxes[0].width > 4 * figure.dpi and boxes[0].height > 2 * figure.dpi


def test_a_race_opens_from_a_pickle_that_names_its_former_module(race):
    stored = pickle.dumps(race, 0).replace(b"kaczlab.library.race", b"kaczlab.race")
    assert repr(pickle.loads(stored)) == repr(race)


def test_a_profile_takes_arrays_names_and_paths(tmp_path, capsys):
    mmwrite(path := tmp_path / "A.mtx", A)
    given = {"pair": (A, B), "dense": A.toarray(), "name": "graph", "path": path, "bad": (A, B[:2])}
    study = kaczlab.profile(given, ["ne-sor", "gk"], eta=0.3)
    assert "3 of 5, name" in capsys.readouterr().err
    assert (
        list(study.races) == ["pair", "dense", "name", "path"]
        and "length 2" in study.failures["bad"]
    )
    assert study.races["pair"].results["gk"].inner == kaczlab.solve(A, B, "gk", eta=0.3).inner
    assert study.plot().Curve.GK["share"][-1] == 1 and "4 of 4" in repr(study)
    study.save(tmp_path / "costs.tex", "operations")
    assert "The operations to reach" in (tmp_path / "costs.tex").read_text("utf-8")
    assert list(kaczlab.profile(path, "k", progress=False).races) == ["A.mtx"]
    with pytest.raises(kaczlab.InputError, match="Give each array a name"):
        kaczlab.profile([A, A])


@pytest.mark.slow
def test_ctrl_c_keeps_the_finished_matrices_of_a_profile(capsys):
    def interrupted(s, *_):
        if len(s) == 3 and signal:  # which Numba cannot compile, so the test is quick
            signal.raise_signal(signal.SIGINT)
        return np.argmax(abs(s))

    matrices = {"first": A, "second": np.tri(3), "third": A}
    study = kaczlab.profile(matrices, ["gk", kaczlab.row_rule(interrupted)])
    assert list(study.races) == ["first"] and "second and third: Stopped" in repr(study)
    assert "Interrupted after 1 of 3" in capsys.readouterr().err
