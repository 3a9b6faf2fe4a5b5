"""The claims on the result tables: the counts, the fewest inner steps, the least time."""

from collections import Counter
from statistics import median

from kaczlab.studies.formatting import listing
from kaczlab.studies.methods import LABELS
from kaczlab.studies.paper.experiments import FIVE
from kaczlab.studies.paper.findings import Case, Figures, Findings, is_generated
from kaczlab.studies.paper.published import PUBLISHED
from kaczlab.studies.paper.verdicts import Outcome, Verdict, by_share, some, span

AGREEMENT = 1.5  # b is random and NE-SOR's ℓmax moves by whole sweeps, so counts scatter


def counts(found: Findings) -> Verdict:
    runs = {c: f for c, f in found.runs.items() if c in PUBLISHED and not is_generated(c.matrix)}
    if not runs:
        return Verdict(evidence=_on_generated(found))
    ratios = {case: _ratios(ours, PUBLISHED.runs[case]) for case, ours in runs.items()}
    apart = [
        case
        for case, pair in ratios.items()
        if not (runs[case].converged and all(1 / AGREEMENT <= r <= AGREEMENT for r in pair))
    ]
    outer, inner = zip(*ratios.values(), strict=True)
    evidence = (
        f"In {len(runs) - len(apart)} of {len(runs)} cases on the collection’s matrices, both "
        f"counts are within a factor of {AGREEMENT} of the paper’s. Ours over the paper’s is "
        f"{span(outer)} for outer steps and {span(inner)} for inner steps."
    )
    names = [f"{LABELS[case.method]} on {case.matrix} at η = {case.eta:.2g}" for case in apart]
    why = f"Outside it: {some(names)}. The paper’s random b is not ours, and ℓmax is tuned on b."
    why = f"{why if apart else ''} {_on_generated(found)}".strip()
    return Verdict(by_share([case not in apart for case in runs]), evidence, why)


def _on_generated(found: Findings) -> str:
    """Counts on our RANDL matrices do not test the paper's, but the reader sees them differ."""
    runs = {c: run for c, run in found.runs.items() if is_generated(c.matrix) and c in PUBLISHED}
    runs = {case: run for case, run in runs.items() if PUBLISHED.runs[case].converged}
    if not runs:
        return ""
    said = "The RANDL matrices are ours, and are left out of this verdict."
    if outer := [_ratios(run, PUBLISHED.runs[c])[0] for c, run in runs.items() if run.converged]:
        said += f" On them we take {span(outer, '.1f')} times the paper’s outer steps."
    if failed := [LABELS[case.method] for case, run in runs.items() if not run.converged]:
        said += (
            f" {len(failed)} of {len(runs)} cases that converge in the paper do not here "
            f"({listing(sorted(set(failed)))}). Our rows differ in length by powers of ten, and "
            "RK and GK rarely choose short rows."
        )
    return said


def fewest_inner_steps(found: Findings) -> Verdict:
    winners = _winners(found, "inner")
    if not winners:
        return Verdict()
    others = {matrix: method for matrix, method in winners.items() if method not in ("grk", "gk")}
    evidence = f"The fewest inner steps are taken by {_tally(winners)}."
    why = f"Not on {some(list(others))}." if others else ""
    if any(map(is_generated, others)):
        why += " Our RANDL matrices are not the paper’s, and their counts differ."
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
    lost = [matrix for matrix, winner in winners.items() if winner != "gk"]
    if failed := [matrix for matrix in lost if not found.runs[Case(matrix, "gk")].converged]:
        evidence += f" GK does not converge on {some(failed)}."
    why = (
        f"Where GK loses, one of its inner steps takes {_step_ratio(found, lost):.2g} times as "
        f"long as one of NE-SOR’s; in the paper’s MATLAB it took {_step_ratio(PUBLISHED, lost):.2g}"
        " times as long (medians, without tuning and AAᵀ). Compiled, a step costs what the paper’s "
        "own model says: 2q operations for NE-SOR, with q nonzeros in a row, and m(1 + p) + q for "
        "GK, which reads the whole residual. So GK’s fewer steps usually take more time."
    )
    return Verdict(outcome, evidence, why)


def _ratios(ours: Figures, paper: Figures) -> tuple[float, float]:
    assert paper.outer and paper.inner
    return (ours.outer or 0) / paper.outer, (ours.inner or 0) / paper.inner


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
