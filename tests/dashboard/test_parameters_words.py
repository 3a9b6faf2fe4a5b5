import pytest

from kaczlab import Status
from kaczlab.dashboard.parameters import words
from kaczlab.dashboard.parameters.keys import MapKeys
from kaczlab.studies.parameter_map import Cell, ParameterMap
from kaczlab.studies.settings import Settings


def chart(*steps):
    """Inner steps (None: no convergence) at ω = 1 and 1.2, for η = 0.1 and then 0.2."""
    points = [(0.1, 1.0), (0.1, 1.2), (0.2, 1.0), (0.2, 1.2)]
    cells = {
        point: Cell(*point, Status.CONVERGED if inner else Status.MAXITER, 1, inner or 1, 1, 1, 0.1)
        for point, inner in zip(points, steps, strict=True)
    }
    return ParameterMap("gk", (0.1, 0.2), (1.0, 1.2), cells, tuned={0.1: 1.0})


@pytest.mark.parametrize(
    ("steps", "said"),
    [
        ((100, 200, 300, 400), "is the best of the whole map"),
        ((150, 200, 100, 400), "best ω for its η, yet that costs 50 % more than"),
        ((300, 100, 200, 400), "3.0 times as much as the best of the map, which has the same η"),
        ((150, 125, 100, 400), "50 % more than the best of the map, and 20 % more than the best ω"),
        ((None, 125, 100, 400), "does not converge, while ω = 1.2 does"),
        ((None, None, 100, 400), "No ω has converged at η = 0.1"),
    ],
)
def test_the_gap_is_told_as_it_is(steps, said):
    assert said in words.gap(chart(*steps), "inner", 0.1)


def test_the_spread_along_each_axis_is_told():
    said = words.sensitivity(chart(100, 250, 400, None), "inner", 0.1)
    assert "ω changes the cost by a factor of 2.5." in said
    assert "η changes the cost by a factor of 4.0." in said
    assert "ω hardly changes" in words.sensitivity(chart(100, 101, 400, None), "inner", 0.1)


def test_a_number_fits_its_cell():
    texts = [words.brief(value, "inner") for value in (7, 999.7, 78_001, 1.234e9)]
    assert texts == ["7", "1k", "78k", "1.23G"]
    assert [words.brief(value, "seconds") for value in (0.0123, 0.9999)] == ["12ms", "1.0s"]


def test_the_method_follows_compare_until_it_is_chosen():
    assert MapKeys().method_for(Settings()) == "ne-sor"
    assert MapKeys().method_for(Settings(methods=("lsqr", "rk"))) == "rk"
    assert MapKeys().method_for(Settings(methods=("lsqr",))) == "ne-sor"
    assert MapKeys(method="k").method_for(Settings()) == "k"
