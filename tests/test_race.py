"""`kaczlab.compare`."""

import subprocess
import sys
from itertools import groupby

import holoviews as hv
import numpy as np
import pytest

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


def test_no_public_name_loads_a_plotting_library():
    script = (
        "import sys; from kaczlab import *; print(compare([[2]], [4], 'lsqr'))\n"
        "sys.exit(' '.join({'panel', 'bokeh', 'holoviews', 'matplotlib'} & {*sys.modules}) or 0)"
    )
    ran = subprocess.run([sys.executable, "-X", "utf8", "-c", script], capture_output=True)
    assert (ran.returncode, ran.stderr) == (0, b"")
    assert b"converged" in ran.stdout
