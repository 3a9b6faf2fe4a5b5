"""`kaczlab compare`."""

from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor

from kaczlab.commands import outputs
from kaczlab.commands.arguments import given_options
from kaczlab.commands.systems import describe, system_of
from kaczlab.commands.terminal import (
    Interruption,
    Ticker,
    complain,
    exit_status,
    say,
)
from kaczlab.errors import InputError
from kaczlab.solvers.methods import Group
from kaczlab.solvers.options import Options
from kaczlab.solvers.user_rules.files import load_rules
from kaczlab.studies.comparison import Comparison, compare
from kaczlab.studies.exports.records import json_text, results
from kaczlab.studies.exports.text import results_text
from kaczlab.studies.formatting import small
from kaczlab.studies.methods import LABELS, checked_name, in_group


def run(arguments: Namespace) -> int:
    load_rules(arguments.rules)
    methods = _methods(arguments.methods)
    options = Options(seed=arguments.seed, **given_options(arguments))
    if arguments.report:
        if arguments.report.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"The report is a page: end {arguments.report} with .html.")
        outputs.check_target(arguments.report, arguments.matrix, arguments.rhs)
    with Ticker("Reading the matrix") as ticker:
        system = system_of(arguments.matrix, arguments, ticker)
        ticker.show("Computing A⁺b, to measure the error")
        with Interruption(ticker) as stop, ThreadPoolExecutor(1) as aside:
            system = aside.submit(system.with_reference).result()  # LAPACK is deaf to Ctrl-C
            for race in compare(system, methods, options, lambda: stop.requested):
                stop.progress = any(len(trace.steps) > 1 for trace in race.traces)
                ticker.show(_standing(race))
    _print(race, as_json=arguments.json)
    if arguments.report:
        from kaczlab.studies.exports.report import report  # loads Matplotlib

        page = report(race, arguments.command_line)
        outputs.write(arguments.report, page.encode(errors="replace"))
    converged = not race.failures and all(result.converged for result in race.results.values())
    return exit_status(stop, converged)


def _methods(listed: str | None) -> list[str]:
    if listed is None:
        return [*in_group(Group.PAPER), *in_group(Group.USER)]
    return [checked_name(name.strip()) for name in listed.split(",")]


def _standing(race: Comparison) -> str:
    return " · ".join(
        f"{LABELS[trace.method]} {small(trace.steps['residual'][-1] if len(trace.steps) else None)}"
        for trace in race.traces
    )


def _print(race: Comparison, *, as_json: bool) -> None:
    if as_json:
        print(json_text(results(race)))
    else:
        describe(race.summary)
        say(results_text(race))
    if race.needs_least_squares:
        complain("Ax = b has no solution: try --methods lstsq, or --rhs generated without noise.")
