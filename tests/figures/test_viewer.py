"""`kaczlab.RaceViewer`, with no browser."""

import threading

import numpy as np
import panel as pn
import pytest
from bokeh.document import Document

import kaczlab
from tests.dashboard.headless import wait_until

A = kaczlab.load("badly-scaled", rows=12, cols=30, decades=1).A
B = A @ np.ones(30)


def finished(viewer):
    wait_until(lambda: viewer.race is not None)
    return {name: result.inner for name, result in viewer.race.results.items()}


def test_a_widget_or_a_parameter_starts_the_next_race():
    slider = pn.widgets.FloatSlider(value=0.2)
    viewer = kaczlab.RaceViewer(A, B, ["GK"], eta=slider, rtol=1e-9)
    roots = [pn.Row(slider, viewer).get_root(Document()) for _ in range(2)]
    assert finished(viewer) == {"gk": kaczlab.solve(A, B, "gk", eta=0.2, rtol=1e-9).inner}
    slider.value = 0.6
    viewer.param.update(methods=["k", "rk"], omega=1.3)
    options = {"eta": 0.6, "omega": 1.3, "rtol": 1e-9}
    assert finished(viewer) == {
        name: kaczlab.solve(A, B, name, **options).inner for name in ("k", "rk")
    }
    for root in roots:
        assert root.select_one({"name": "lines"}).data["label"] == ["", "K", "RK"]


def test_a_change_ends_the_run_that_is_under_way():
    endless = {"rtol": 1e-300, "maxiter": 10**9, "omega": 1e-6, "max_inner": 10**6}
    viewer = kaczlab.RaceViewer(A, B, ["k-alone"], **endless)
    (thread,) = [one for one in threading.enumerate() if one.name == "kaczlab-viewer"][-1:]
    table = pn.panel(viewer)[1]
    wait_until(lambda: "iterating" in (table.object or ""))
    viewer.methods = ["<no>"]
    wait_until(lambda: not thread.is_alive() and "no method &#x27;&lt;no&gt;" in table.object)
    assert viewer.race is None


@pytest.mark.parametrize(
    ("keywords", "error"),
    [({"eta": 1}, ValueError), ({"methods": ["cg"]}, kaczlab.InputError), ({"tol": 1}, TypeError)],
)
def test_bad_input_is_refused_at_once(keywords, error):
    with pytest.raises(error):
        kaczlab.RaceViewer(A, B, **keywords)
