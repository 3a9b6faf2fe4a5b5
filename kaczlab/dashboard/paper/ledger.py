"""The tables, their list and the verdicts, as HTML."""

from collections.abc import Collection, Sequence
from html import escape
from importlib.resources import files

from kaczlab.dashboard.markup import heading, method_name, notice
from kaczlab.studies.paper.claims import CLAIMS, Claim
from kaczlab.studies.paper.experiments import Plan
from kaczlab.studies.paper.findings import Findings, Task, matrix_of
from kaczlab.studies.paper.tables import COLUMNS, Column, Row, caveats, missing_note
from kaczlab.studies.paper.verdicts import Outcome, Verdict

CSS = files(__package__).joinpath("paper.css").read_text(encoding="utf-8")
SIGNS = {Outcome.HOLDS: "✓", Outcome.PARTLY: "◐", Outcome.FAILS: "✗", Outcome.UNTESTED: "○"}


def table(plan: Plan, name: str, rows: Sequence[Row], coming: Collection[Task]) -> str:
    """A row's button has the row's index for its value."""
    columns = COLUMNS[plan.experiments[name].kind]
    titles = "".join(f'<th colspan="{1 + c.published}">{c.title}</th>' for c in columns)
    sides = "".join(
        '<th class="paper">paper</th>' * column.published + '<th class="ours">ours</th>'
        for column in columns
    )
    body = "".join(_row(i, row, columns, row.task in coming) for i, row in enumerate(rows))
    head = f'<tr><td></td>{titles}</tr><tr class="sides"><th></th>{sides}</tr>'
    return f'<div class="scroll ledger"><table>{head}{body}</table></div>'


def _row(index: int, row: Row, columns: Sequence[Column], coming: bool) -> str:
    label = method_name(row.method) if row.method else escape(row.label)
    if not row.missing:
        label = f'<button value="{index}" title="Open in Compare">{label}</button>'
    elif not row.method:
        label = f'<b>{label}</b> <span class="muted">missing</span>'
    if not row.cells:
        return f'<tr class="group"><td class="left" colspan="{1 + 2 * len(columns)}">{label}</tr>'
    cells = "".join(
        f'<td class="paper">{paper}</td>' * column.published
        + f'<td class="ours">{ours or "…" * coming}</td>'
        for column, (paper, ours) in zip(columns, row.cells, strict=True)
    )
    return f'<tr><td class="left">{label}</td>{cells}</tr>'


def labels(plan: Plan, name: str) -> str:
    return "".join(f'<p class="small muted">{note}</p>' for note in caveats(plan.experiments[name]))


def missing(plan: Plan, name: str) -> str:
    note = missing_note(plan, name)
    return note and notice(note)


def contents(plan: Plan, shown: str, found: Findings) -> str:
    """A button for each table, with how much of what is at hand has been computed."""
    buttons = []
    for name, experiment in plan.experiments.items():
        possible = [task for task in experiment.tasks if matrix_of(task) not in plan.missing]
        done = sum(task in found for task in possible)
        state = f"{done} / {len(possible)}" if possible else "missing"
        buttons.append(
            f'<button value="{name}" aria-pressed="{str(name == shown).lower()}">'
            f'{experiment.brief} <span class="small muted">{state}</span></button>'
        )
    return f'<h3>The paper’s tables</h3><div class="tables">{"".join(buttons)}</div>'


def strip(verdicts: Sequence[Verdict], explained: str) -> str:
    """A tile for each claim, and below them the reasons for the one that is named."""
    tiles, reasons = "", ""
    for claim, verdict in zip(CLAIMS, verdicts, strict=True):
        tiles += (
            f'<button class="small {verdict.outcome.name.lower()}" value="{claim.name}" '
            f'title="Show why" aria-expanded="{str(claim.name == explained).lower()}">'
            f"{claim.name}<b>{SIGNS[verdict.outcome]} {verdict.outcome}</b></button>"
        )
        if claim.name == explained:
            reasons = f'<div class="claims">{_reasons(claim, verdict)}</div>'
    return f'<div class="strip">{tiles}</div>{reasons}'


def claims(verdicts: Sequence[Verdict]) -> str:
    title = heading("The paper’s claims", "judged on what has been computed so far")
    return f'{title}<div class="claims">{"".join(map(_reasons, CLAIMS, verdicts))}</div>'


def _reasons(claim: Claim, verdict: Verdict) -> str:
    return (
        f'<div class="{verdict.outcome.name.lower()}">{claim.statement} '
        f"<b>{SIGNS[verdict.outcome]} {verdict.outcome.capitalize()}.</b>"
        f'<p class="small">{escape(verdict.evidence or f"This needs {claim.needs}.")} '
        f'<span class="muted">{escape(verdict.why)}</span></p></div>'
    )
