"""The verdicts, on the paper's own figures and on figures changed to contradict it."""

from dataclasses import replace

import pytest

from kaczlab import Status
from kaczlab.studies.paper.claims import CLAIMS
from kaczlab.studies.paper.experiments import FIVE, NOISES
from kaczlab.studies.paper.findings import Case, Findings
from kaczlab.studies.paper.published import PUBLISHED
from kaczlab.studies.paper.verdicts import Outcome

COUNTS, RANDL, GREEDY, FASTEST, K_FAILS, NOISE, DENSITY = (claim.check for claim in CLAIMS)
SOME_RUN = PUBLISHED.runs[Case("illc1850", "gk")]


def changed(where, **changes):
    runs = PUBLISHED.runs.items()
    return Findings({case: replace(run, **changes) if where(case) else run for case, run in runs})


def noisy(floor, status=Status.INCONSISTENT):
    cases = [Case("Maragal_3T", method, noise=noise) for method in FIVE for noise in NOISES]
    return Findings({c: replace(SOME_RUN, status=status, normal=floor(c.noise)) for c in cases})


def test_nothing_is_judged_without_a_run():
    assert {claim.check(Findings()).outcome for claim in CLAIMS} == {Outcome.UNTESTED}


@pytest.mark.parametrize("check", [COUNTS, RANDL, GREEDY, FASTEST, K_FAILS, DENSITY])
def test_the_paper_bears_out_its_own_claims(check):
    assert check(PUBLISHED).outcome is Outcome.HOLDS


def test_counts_far_from_the_papers_are_named():
    verdict = COUNTS(changed(lambda case: case == Case("gen", "rk"), outer=1999))
    assert verdict.outcome is Outcome.PARTLY
    assert "RK on gen" in verdict.why
    assert COUNTS(changed(lambda case: True, inner=1)).outcome is Outcome.FAILS


def test_randl_has_its_own_verdict_with_a_wider_tolerance_that_is_stated():
    def scaled(factor):
        runs = {case: run for case, run in PUBLISHED.runs.items() if run.converged}
        return Findings({c: replace(run, inner=factor * run.inner) for c, run in runs.items()})

    assert COUNTS(scaled(1.9)).outcome is Outcome.FAILS
    assert RANDL(scaled(1.9)).outcome is Outcome.HOLDS
    verdict = RANDL(scaled(0.49))
    assert verdict.outcome is Outcome.FAILS
    assert "In 0 of 54 cases" in verdict.evidence and "factor of 2 " in verdict.evidence
    assert "in 54 the outer steps are" in verdict.evidence and "inferred" in verdict.why


def test_a_case_that_fails_here_counts_against_the_claim():
    verdict = RANDL(changed(lambda case: case == Case("RANDL5", "gk"), status=Status.MAXITER))
    assert verdict.outcome is Outcome.PARTLY
    assert "Not converged: GK on RANDL5." in verdict.evidence


def test_another_winner_overturns_a_ranking():
    found = changed(lambda case: case.method == "ne-sor", inner=1, seconds=0.01)
    assert GREEDY(found).outcome is FASTEST(found).outcome is Outcome.FAILS
    assert "NE-SOR on 23 of 23" in FASTEST(found).evidence
    assert "MATLAB" in FASTEST(found).why


def test_a_narrow_loss_to_another_method_is_not_blamed_on_the_cost_of_a_step():
    verdict = FASTEST(changed(lambda case: case == Case("RANDL3T", "k"), seconds=2.91 / 1.1))
    assert (verdict.outcome, verdict.why) == (Outcome.PARTLY, "")
    assert "1.1 times the least time" in verdict.evidence


def test_a_method_that_did_not_converge_wins_nothing():
    found = changed(lambda case: case.method == "rk", inner=1, status=Status.MAXITER)
    assert GREEDY(found).outcome is Outcome.HOLDS


def test_half_a_race_is_not_ranked():
    found = Findings({case: run for case, run in PUBLISHED.runs.items() if case.method != "rk"})
    assert GREEDY(found).outcome is FASTEST(found).outcome is Outcome.UNTESTED


def test_k_converging_overturns_its_failure():
    found = changed(lambda case: case.method == "k", status=Status.CONVERGED)
    assert K_FAILS(found).outcome is Outcome.FAILS


def test_noise_is_judged_by_convergence_and_by_the_floor():
    assert NOISE(noisy(lambda noise: noise / 10)).outcome is Outcome.HOLDS
    assert NOISE(noisy(lambda noise: 1e-5 / noise)).outcome is Outcome.PARTLY
    assert NOISE(noisy(lambda noise: 1e-9, Status.CONVERGED)).outcome is Outcome.FAILS


def test_an_estimate_against_the_trend_is_found_out():
    facts = {name: replace(f, estimated=1 - f.actual) for name, f in PUBLISHED.facts.items()}
    assert DENSITY(Findings(facts=facts)).outcome is Outcome.FAILS
