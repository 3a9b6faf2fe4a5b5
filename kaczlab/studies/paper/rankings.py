"""The claims on the result tables: the counts, the fewest inner steps, the least time."""

from collections import Counter
from statistics import median

from kaczlab.studies.formatting import listing
from kaczlab.studies.methods import LABELS
from kaczlab.studies.paper.experiments import FIVE
from kaczlab.studies.paper.findings import Case, Findings, describe, is_generated
from kaczlab.studies.paper.published import PUBLISHED
from kaczlab.studies.paper.verdicts import Outcome, Verdict, by_share, some, span

# The factors by which a count may differ from the paper's. On the same matrix the counts scatter
# because b is random and NE-SOR's ℓmax moves by whole sweeps. RANDL matrices are random as well.
REAL_FACTOR, RANDL_FACTOR = 1.5, 2


def counts_on_real_matrices(found: Findings) -> Verdict:
    cases = [case for case in found.runs if not is_generated(case.matrix)]
    cause = "The paper’s random b is not ours, and ℓmax is tuned on b."
    return _counts(found, cases, REAL_FACTOR, cause)


def counts_on_randl(found: Findings) -> Verdict:
    cases = [case for case in found.runs if is_generated(case.matrix)]
    cause = (
        "These matrices were never published. Ours are another random draw, and the distribution "
        "of their singular values is inferred from the paper’s counts."
    )
    return _counts(found, cases, RANDL_FACTOR, cause)


def _counts(found: Findings, cases: list[Case], factor: float, cause: str) -> Verdict:
    """Only cases that converge in the paper have counts. `cause` is why ours may differ."""
    cases = [case for case, paper in PUBLISHED.runs.items() if case in cases and paper.converged]
    if not cases:
        return Verdict()
    converged = [case for case in cases if found.runs[case].converged]
    outer, inner = (
        {c: getattr(found.runs[c], count) / getattr(PUBLISHED.runs[c], count) for c in converged}
        for count in ("outer", "inner")
    )
    near_outer, near_inner = (
        {case for case, ratio in ratios.items() if 1 / factor <= ratio <= factor}
        for ratios in (outer, inner)
    )
    near = near_outer & near_inner
    evidence = (
        f"In {len(near)} of {len(cases)} cases, both counts are within a factor of {factor} of the "
        "paper’s"
    )
    evidence += "." if near == near_outer else f"; in {len(near_outer)} the outer steps are."
    if converged:
        evidence += (
            f" Ours over the paper’s is {span(outer.values())} for outer steps and "
            f"{span(inner.values())} for inner steps."
        )
    if failed := [describe(case) for case in cases if case not in converged]:
        evidence += f" Not converged: {some(failed)}."
    far = [describe(case) for case in converged if case not in near]
    why = f"Outside that factor: {some(far)}. {cause}" if far else ""
    return Verdict(by_share([case in near for case in cases]), evidence, why)


def fewest_inner_steps(found: Findings) -> Verdict:
    winners = _winners(found, "inner")
    if not winners:
        return Verdict()
    others = {matrix: method for matrix, method in winners.items() if method not in ("grk", "gk")}
    evidence = f"The fewest inner steps are taken by {_tally(winners)}."
    why = f"Not on {some(list(others))}." if others else ""
    return Verdict(by_share([matrix not in others for matrix in winners]), evidence, why)


def least_time(found: Findings) -> Verdict:
    published = _winners(PUBLISHED, "seconds")
    winners = {m: w for m, w in _winners(found, "seconds").items() if published[m] == "gk"}
    if not winners:
        return Verdict()
    outcome = by_share([winner == "gk" for winner in winners.values()])
    evidence = f"Where the paper has GK first, the least CPU time is taken by {_tally(winners)}."
    if outcome is Outcome.HOLDS:
        return Verdict(outcome, evidence)
    lost = {m: found.runs[Case(m, "gk")] for m, winner in winners.items() if winner != "gk"}
    if won := [matrix for matrix in winners if matrix not in lost]:
        evidence += f" GK is first on {some(won, most=6)}."
    if failed := [matrix for matrix, run in lost.items() if not run.converged]:
        evidence += f" GK does not converge on {some(failed)}."
    margins = [
        run.seconds / least
        for matrix, run in lost.items()
        if run.converged and run.seconds
        if (least := found.runs[Case(matrix, winners[matrix])].seconds)
    ]
    if margins:
        evidence += f" Where it loses, it takes {span(margins, '.1f')} times the least time."
    slower = [matrix for matrix in lost if winners[matrix] == "ne-sor"]
    return Verdict(outcome, evidence, _why_ne_sor_wins(found, slower) if slower else "")


def _why_ne_sor_wins(found: Findings, matrices: list[str]) -> str:
    ours, paper = _step_ratio(found, matrices), _step_ratio(PUBLISHED, matrices)
    return (
        f"Where NE-SOR is first, an inner step of GK takes {ours:.2g} times as long as one of "
        f"NE-SOR; in the paper’s MATLAB it took {paper:.2g} times as long (medians, without "
        "tuning and AAᵀ). Compiled, a step costs what the paper’s own model says: 2q operations "
        "for NE-SOR, with q nonzeros in a row, and m(1 + p) + q for GK, which reads the whole "
        "residual. So GK gains only where q is large against m."
    )


def _winners(found: Findings, measure: str) -> dict[str, str]:
    """For each matrix on which all five have run, the method that converged at the least cost."""
    winners = {}
    for matrix in PUBLISHED.facts:
        if all(Case(matrix, method) in found for method in FIVE):
            race = {method: found.runs[Case(matrix, method)] for method in FIVE}
            costs = {name: getattr(run, measure) for name, run in race.items() if run.converged}
            if costs:
                winners[matrix] = min(costs, key=costs.__getitem__)
    return winners


def _tally(winners: dict[str, str]) -> str:
    wins = [f"{LABELS[name]} on {n}" for name, n in Counter(winners.values()).most_common()]
    return f"{listing(wins)} of {len(winners)} {'matrices' if len(winners) > 1 else 'matrix'}"


def _step_ratio(found: Findings, matrices: list[str]) -> float:
    def step(matrix: str, method: str) -> float:
        run = found.runs[Case(matrix, method)]
        before = (run.tuning_seconds or 0) + (method == "gk") * (run.gram_seconds or 0)
        return max((run.seconds or 0) - before, 1e-9) / (run.inner or 1)

    return median(step(matrix, "gk") / step(matrix, "ne-sor") for matrix in matrices)
