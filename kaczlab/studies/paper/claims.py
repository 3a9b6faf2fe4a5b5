"""The paper's claims, each with the check that judges it on a run's findings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import correlation

import numpy as np

from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Status
from kaczlab.studies.formatting import percent, small
from kaczlab.studies.paper import rankings
from kaczlab.studies.paper.experiments import EXPERIMENTS, FIVE, NOISES
from kaczlab.studies.paper.findings import Case, Findings, is_generated
from kaczlab.studies.paper.published import PUBLISHED
from kaczlab.studies.paper.verdicts import Outcome, Verdict, by_share, span

FEWEST_POINTS = 5  # for a trend
STRONG, WEAK = 0.6, 0.3  # the rank correlations from which a trend holds, and holds in part


@dataclass(frozen=True)
class Claim:
    """`needs` says what has to be run before `check` can judge it."""

    name: str
    statement: str
    needs: str
    check: Callable[[Findings], Verdict]


def _k_fails(found: Findings) -> Verdict:
    tall = [case for case in EXPERIMENTS["tall-random"].tasks if isinstance(case, Case)]
    runs = {c.matrix: found.runs[c] for c in tall if c.method == "k" and c in found}
    if not runs:
        return Verdict()
    failed = {matrix: run for matrix, run in runs.items() if not run.converged}
    evidence = f"K fails on {len(failed)} of the {len(runs)} that were run."
    if residuals := [run.residual for run in failed.values() if run.residual]:
        evidence += f" Its residual stays above {small(min(residuals))}."
    if late := sum(run.status is Status.TIME_LIMIT for run in failed.values()):
        evidence += f" On {late} it ran out of time before the cap on outer steps."
    if broken := sum(run.status is Status.BREAKDOWN for run in failed.values()):
        evidence += f" On {broken} it found no new direction, and ended before the paper’s cap."
    rows = PUBLISHED.facts["RANDL1"].m
    caps = [run.max_inner for run in failed.values() if run.max_inner and run.max_inner < rows]
    why = ""
    if caps:
        why = (
            f"K begins at the first row in every outer step and ℓmax is {span(caps, ',.0f')}, so "
            f"it never sees the rest of the {rows:,} rows. “K carried” continues where it stopped."
        )
    if len(failed) < len(runs):
        why += (
            " Where it converges, the rows that it sees suffice: our matrices are not the paper’s."
        )
    return Verdict(by_share([matrix in failed for matrix in runs]), evidence, why.strip())


def _noise(found: Findings) -> Verdict:
    runs = {case: run for case, run in found.runs.items() if case.noise}
    if not runs:
        return Verdict()
    matrix = next(iter(runs)).matrix
    least = {(case.method, case.noise): run.normal or 0.0 for case, run in runs.items()}
    fails = [not run.converged and (run.normal or 0) > Options.rtol for run in runs.values()]
    series = [[least[m, noise] for noise in NOISES if (m, noise) in least] for m in FIVE]
    rises = [all(a < b for a, b in pairwise(one)) for one in series if len(one) == len(NOISES)]
    evidence = (
        f"On {matrix}, {sum(fails)} of {len(fails)} runs do not converge; the least "
        f"‖Aᵀr‖ / ‖Aᵀb‖ of any is {small(min(least.values()))}."
    )
    if rises:
        evidence += f" That least value rises with ε for {sum(rises)} of {len(rises)} methods."
    why = "Noise takes b out of the range of A, and row projections assume that it lies there."
    return Verdict(by_share(fails + rises), evidence, why)


def _density(found: Findings) -> Verdict:
    # The twelve RANDL matrices would all tie at an estimate of 1, and decide it by their number.
    facts = {name: one for name, one in found.facts.items() if not is_generated(name)}
    if len(facts) < FEWEST_POINTS:
        return Verdict()
    rho = _rank_correlation(
        *zip(*((one.estimated, one.actual) for one in facts.values()), strict=True)
    )
    worst = max(facts, key=lambda name: abs(np.log(facts[name].estimated / facts[name].actual)))
    evidence = (
        f"Over {len(facts)} real matrices the rank correlation is {rho:.2f}. The "
        f"largest difference is {worst}: {percent(facts[worst].estimated)} estimated, "
        f"{percent(facts[worst].actual)} actual."
    )
    why = "The estimate takes the nonzeros to lie at random, and those of a real matrix do not."
    outcome = Outcome.HOLDS if rho >= STRONG else Outcome.PARTLY if rho >= WEAK else Outcome.FAILS
    return Verdict(outcome, evidence, why)


def _rank_correlation(first: Sequence[float], second: Sequence[float]) -> float:
    """Spearman's ρ. Importing scipy.stats for it would take longer than most tables."""
    return correlation(*(np.argsort(np.argsort(values)).tolist() for values in (first, second)))


_ALL_FIVE = "all five methods on a matrix"
# fmt: off
CLAIMS = (
    Claim("Counts, real matrices", "On the real matrices, the methods take the published steps.",
          "a table of results on the paper’s real matrices", rankings.counts_on_real_matrices),
    Claim("Counts, RANDL", "On the RANDL matrices, the methods take the published steps.",
          "a table of results on random matrices", rankings.counts_on_randl),
    Claim("Greedy: fewest steps", "GRK or GK needs the fewest inner steps.",
          _ALL_FIVE, rankings.fewest_inner_steps),
    Claim("GK is fastest", "GK takes the least CPU time, on every matrix but illc1850T.",
          _ALL_FIVE, rankings.least_time),
    Claim("K fails on tall RANDL", "K does not converge on the tall RANDL matrices.",
          "the table of tall, random matrices", _k_fails),
    Claim("All fail with noise", "With noise in b no method converges, and more noise is worse.",
          "the noise experiment", _noise),
    Claim("The density estimate", "The estimated density of AAᵀ follows the actual one’s trend.",
          f"the density table, on {FEWEST_POINTS} real matrices", _density),
)
# fmt: on
