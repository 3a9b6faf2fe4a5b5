"""The published counts and densities, on the six reference problems and on RANDL3."""

from importlib.resources import files

import numpy as np
import pytest

import kaczlab
from benchmarks.data import REFERENCE
from kaczlab.studies.paper.findings import Case
from kaczlab.studies.paper.published import PUBLISHED
from tests.solvers.systems import FIVE, real_system, residual


def over_the_papers(name, method, seed):
    """Our outer and inner steps, each divided by the paper's."""
    A, b = real_system(name, seed)
    result, paper = kaczlab.solve(A, b, method, seed=seed), PUBLISHED.runs[Case(name, method)]
    assert residual(A, b, result.x) <= 1e-6 and not result.warnings
    return np.array([result.outer / paper.outer, result.inner / paper.inner])


@pytest.mark.slow
@pytest.mark.parametrize("name", REFERENCE)
@pytest.mark.parametrize("method", FIVE)
def test_the_counts_are_the_papers(matrices, name, method):
    ratios = over_the_papers(name, method, seed=0)
    # One run that is well inside the bounds is enough. Otherwise a median decides: rounding alone,
    # and so the processor, moves the counts of GK on illc1850T by a third.
    if not all((ratios >= 0.8) & (ratios <= 1.2)):
        others = (over_the_papers(name, method, seed) for seed in range(1, 9))
        ratios = np.median([ratios, *others], axis=0)
    assert all((ratios >= 0.7) & (ratios <= 1.35)), ratios


@pytest.mark.slow
@pytest.mark.parametrize("method", FIVE)
def test_the_counts_on_randl3t_are_within_a_factor_of_two(method):
    ratios = over_the_papers("RANDL3T", method, seed=0)
    assert all((ratios >= 0.5) & (ratios <= 2)), ratios


@pytest.mark.parametrize("name", REFERENCE)
def test_the_densities_are_the_papers(matrices, name):
    density, paper = kaczlab.gram_density(kaczlab.load(name).A), PUBLISHED.facts[name]
    assert density.actual == pytest.approx(paper.actual, rel=0.02)
    assert density.estimated == pytest.approx(paper.estimated, rel=0.02)


@pytest.mark.parametrize("name", ["results.csv", "matrices.csv"])
def test_the_packaged_figures_are_the_published_ones(shared, name):
    packaged = files("kaczlab.studies.paper") / name
    assert packaged.read_text("utf-8") == (shared / "paper" / name).read_text("utf-8")
