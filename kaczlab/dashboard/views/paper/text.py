"""The list of tables and the verdicts, as HTML."""

from collections.abc import Sequence

from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.controls import button
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.studies.paper.claims import CLAIMS, Claim
from kaczlab.studies.paper.experiments import Plan
from kaczlab.studies.paper.findings import Findings, matrix_of
from kaczlab.studies.paper.verdicts import Outcome, Verdict

SIGNS = {Outcome.HOLDS: "✓", Outcome.PARTLY: "◐", Outcome.FAILS: "✗", Outcome.UNTESTED: "○"}


def contents(plan: Plan, shown: str, found: Findings) -> Html:
    """A button for each table, with how much of what can be computed has been."""
    buttons = []
    for name, experiment in plan.experiments.items():
        possible = [task for task in experiment.tasks if matrix_of(task) not in plan.missing]
        done = sum(task in found for task in possible)
        state = h("span.small.muted", f"{done} / {len(possible)}" if possible else "missing")
        label = experiment.brief, " ", state
        buttons.append(button(label, "table", name, kind="bare", aria_pressed=name == shown))
    return h("div.paper-tables", h("h3", "The paper’s tables"), h("div.tables", buttons))


def strip(verdicts: Sequence[Verdict], explained: str) -> Child:
    """A tile for each claim, and below them the reasons for the one that is named."""
    pairs = list(zip(CLAIMS, verdicts, strict=True))
    tiles = (
        button(
            (claim.name, h("b", f"{SIGNS[verdict.outcome]} {verdict.outcome}")),
            "paper.explain",
            claim.name,
            kind=f"small.{verdict.outcome.name.lower()}",
            title="Show why",
            aria_expanded=claim.name == explained,
        )
        for claim, verdict in pairs
    )
    reasons = (h("div.claims", _reasons(*pair)) for pair in pairs if pair[0].name == explained)
    return h("div.strip", tiles), reasons


def claims(verdicts: Sequence[Verdict]) -> Html:
    reasons = h("div.claims", map(_reasons, CLAIMS, verdicts))
    hint = "judged on what has been computed so far"
    return card("verdicts", "The paper’s claims", reasons, hint=hint)


def _reasons(claim: Claim, verdict: Verdict) -> Html:
    outcome = h("b", f" {SIGNS[verdict.outcome]} {verdict.outcome.capitalize()}.")
    evidence = verdict.evidence or f"This needs {claim.needs}."
    detail = h("p.small", evidence, " ", h("span.muted", verdict.why))
    return h(f"div.{verdict.outcome.name.lower()}", claim.statement, outcome, detail)
