"""`kaczlab reproduce`: progress, then tables or records, and the verdicts."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace

from rich.console import Console
from rich.padding import Padding
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.text import Text

from kaczlab.commands import outputs
from kaczlab.commands.terminal import DONE
from kaczlab.errors import InputError
from kaczlab.figures.renderers.terminal import table_text
from kaczlab.studies.paper.claims import CLAIMS
from kaczlab.studies.paper.experiments import EXPERIMENTS, Kind, Plan, plan
from kaczlab.studies.paper.files import KINDS, TEXT_KINDS, paper_file, paper_text
from kaczlab.studies.paper.findings import Findings, Task, describe
from kaczlab.studies.paper.measuring import MODES, RUNS
from kaczlab.studies.paper.notes import caveats, missing_note
from kaczlab.studies.paper.parallel import run_all
from kaczlab.studies.paper.published import CITATION, PUBLISHED
from kaczlab.studies.paper.tables import experiment_table
from kaczlab.studies.paper.verdicts import Outcome

COLOURS = {Outcome.HOLDS: "green", Outcome.PARTLY: "yellow", Outcome.FAILS: "red"}


def run(arguments: Namespace) -> int:
    """With a `form` of records, nothing else goes to stdout. Ctrl-C keeps what was found."""
    form = "json" if arguments.json else "csv" if arguments.csv else None
    mode, out = "full" if arguments.full else "quick", arguments.out
    usual = [name for name, one in EXPERIMENTS.items() if one.kind is Kind.RESULTS or not form]
    chosen = plan(arguments.table or usual, arguments.matrix or PUBLISHED.facts)
    if out:
        outputs.check_suffix(out, *(f".{kind}" for kind in KINDS))
        outputs.check_target(out)
        if out.suffix[1:].lower() not in TEXT_KINDS and "density" not in chosen.experiments:
            raise InputError("The only figure is that of the densities: add --table density.")
    tasks = chosen.pending(Findings(), *chosen.experiments)
    found = _measure(tasks, RUNS[mode])
    console = Console(stderr=bool(form), markup=False, highlight=False)
    if form:
        sys.stdout.write(paper_text(chosen, found, form))
    else:
        _print_tables(console, chosen, found, mode)
    _print_notes(console, chosen)
    _print_verdicts(console, found)
    if out:
        outputs.write(out, paper_file(chosen, found, out.suffix[1:].lower()))
    if not all(task in found for task in tasks):
        raise KeyboardInterrupt
    return DONE


def _measure(tasks: Sequence[Task], runs: int) -> Findings:
    found, console = Findings(), Console(stderr=True, markup=False, highlight=False)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "{task.description}"
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    with suppress(KeyboardInterrupt), bar, closing(run_all(tasks, runs)) as outcomes:
        line = bar.add_task("starting", total=len(tasks))
        for done, (task, one) in enumerate(outcomes, start=1):
            found |= one
            bar.update(line, completed=done, description=describe(task))
            if bar.disable:
                console.print(f"{done}/{len(tasks)} {describe(task)}")
    return found


def _print_tables(console: Console, chosen: Plan, found: Findings, mode: str) -> None:
    console.print(f"The paper’s figures ({CITATION}) and ours ({MODES[mode]}).", soft_wrap=True)
    for name, experiment in chosen.experiments.items():
        console.print(f"\n{experiment.title}", style="bold")
        table = replace(experiment_table(chosen, name, found), caption="")  # the notes come once
        console.print(table_text(table), soft_wrap=True)


def _print_notes(console: Console, chosen: Plan) -> None:
    notes = dict.fromkeys(note for one in chosen.experiments.values() for note in caveats(one))
    console.print()
    for note in filter(None, [*notes, missing_note(chosen, *chosen.experiments)]):
        console.print(note, soft_wrap=True)


def _print_verdicts(console: Console, found: Findings) -> None:
    console.print("\nThe paper’s claims", style="bold")
    for claim in CLAIMS:
        verdict = claim.check(found)
        outcome = verdict.outcome.upper(), COLOURS.get(verdict.outcome, "dim")
        console.print(Text.assemble(outcome, f": {claim.statement}"))
        said = f"{verdict.evidence} {verdict.why}".strip() or f"This needs {claim.needs}."
        console.print(Padding(said, (0, 0, 0, 2), expand=False))
