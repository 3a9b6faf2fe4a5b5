"""The published counts and densities, on the six real problems."""

import csv

import numpy as np
import pytest

import kaczlab
from tests.solvers.systems import FIVE, real_system, residual

six = pytest.mark.parametrize(
    "name", [stem + end for stem in ("illc1850", "Maragal_3", "Maragal_4") for end in ("", "T")]
)


def published(path, **wanted):
    with path.open(encoding="utf-8") as file:
        return next(row for row in csv.DictReader(file) if wanted.items() <= row.items())


@six
@pytest.mark.parametrize("method", FIVE)
def test_the_counts_are_the_papers(shared, name, method):
    row = published(shared / "paper/results.csv", matrix=name, method=method.upper(), eta="0.1")
    results = []
    # GK on illc1850T is chaotic: rounding alone, and so the processor, moves its counts by a third.
    for seed in range(9 if (name, method) == ("illc1850T", "gk") else 3):
        A, b = real_system(name, seed)
        results.append(kaczlab.solve(A, b, method, seed=seed))
        assert residual(A, b, results[-1].x) <= 1e-6
    for count in ("outer", "inner"):
        median = np.median([getattr(result, count) for result in results])
        assert 0.7 <= median / float(row[count]) <= 1.35, count


@six
def test_the_densities_are_the_papers(shared, name):
    row = published(shared / "paper/matrices.csv", matrix=name)
    density = kaczlab.gram_density(kaczlab.load(name).A)
    assert density.actual == pytest.approx(float(row["gram_density_actual"]), rel=0.02)
    assert density.estimated == pytest.approx(float(row["gram_density_estimated"]), rel=0.02)
