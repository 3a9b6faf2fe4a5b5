"""The worked answers in docs/teaching.md."""

import numpy as np
import pytest

import kaczlab
from kaczlab.studies.geometry.keys import GeometryKeys
from kaczlab.studies.geometry.walks import record
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import system_of


def solved(methods, matrix, **parameters):
    system = system_of(Settings(matrix, tuple(parameters.items())))
    return system.A, {name: kaczlab.solve(system.A, system.b, name) for name in methods}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("degrees", "in_the_limit", "in_24_steps"),
    [(None, 1.71, 1.78), (30, 1.33, 1.38), (60, 1.07, 1.08)],
)
def test_the_best_omega_follows_the_angle(degrees, in_the_limit, in_24_steps):
    theta = np.radians(degrees or 0)
    lines = (0, 1, 0, -np.sin(theta), np.cos(theta), 0) if degrees else None
    keys = GeometryKeys(preset="nearly-parallel", lines=lines)
    rows = np.reshape(keys.coefficients, (2, 3))[:, :2]
    normals = rows / np.linalg.norm(rows, axis=1)[:, None]
    sine = abs(np.linalg.det(normals))
    assert np.degrees(np.arcsin(sine)) == pytest.approx(degrees or 10, abs=0.2)
    assert 2 / (1 + sine) == pytest.approx(in_the_limit, abs=0.005)

    def radius(omega):
        first, second = (np.eye(2) - omega * np.outer(a, a) for a in normals)
        return abs(np.linalg.eigvals(second @ first)).max()

    def error(omega):
        walk = record(keys.changed(relaxation=omega), Settings()).walks["k"]
        return len(walk.errors), walk.errors[-1]

    assert min(np.arange(1, 2, 0.002), key=radius) == pytest.approx(in_the_limit, abs=0.01)
    assert min(np.arange(1, 1.99, 0.02), key=error) == pytest.approx(in_24_steps, abs=0.021)


def test_rules_that_measure_distance_ignore_the_scaling():
    names = Settings().methods
    A, scaled = solved(names, "badly-scaled")
    _, even = solved(names, "badly-scaled", decades=0)
    inner = {name: result.inner for name, result in scaled.items()}
    assert 2 * inner["grk"] < inner["k"] == pytest.approx(inner["ne-sor"], 0.2)
    assert inner["gk"] == pytest.approx(1.5 * inner["k"], 0.25) and not scaled["rk"].converged
    for name in ("ne-sor", "k", "grk"):
        assert inner[name] == pytest.approx(even[name].inner, 0.2)
    assert even["gk"].inner == pytest.approx(even["grk"].inner, 0.2) and even["rk"].converged
    short = np.argsort(A.power(2).sum(axis=1))[:100]
    share = {name: result.visits[short].sum() / result.inner for name, result in scaled.items()}
    assert share["rk"] == pytest.approx(0.001, 0.3) and share["gk"] == pytest.approx(0.1, 0.4)


@pytest.mark.parametrize(("density", "cheaper"), [(0.05, "ne-sor"), (0.08, "ne-sor"), (0.2, "gk")])
def test_gk_needs_fewer_operations_from_a_density_near_a_tenth(density, cheaper):
    A, results = solved(("ne-sor", "gk"), "random", density=density)
    assert A.shape == (300, 1200)
    assert min(results, key=lambda name: results[name].history.operations[-1]) == cheaper
    if density > 0.05:
        assert results["ne-sor"].inner / results["gk"].inner == pytest.approx(3, 0.25)


def test_eta_foretells_the_outer_steps_unless_the_cap_ends_the_inner_ones():
    system = system_of(Settings("random", (("kappa", 10),)))
    free, tuned = (
        kaczlab.solve(system.A, system.b, "gk", eta=0.05, omega=1, max_inner=cap)
        for cap in (6000, None)
    )
    assert free.converged and free.outer == 5 == np.ceil(np.log(1e-6) / np.log(0.05))
    assert np.diff(free.history.inner).max() < 6000
    assert tuned.converged and tuned.outer == 7
    assert (np.diff(tuned.history.inner)[1:] == tuned.max_inner).all()
