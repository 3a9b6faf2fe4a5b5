"""The work of `kaczlab compare`."""

import json
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor

from kaczlab.commands import outputs
from kaczlab.commands.arguments import given_options
from kaczlab.commands.systems import describe, method_named, record, system_of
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
from kaczlab.studies.comparison import Comparison, compare
from kaczlab.studies.comparison_text import COLUMNS, cells, remarks, status
from kaczlab.studies.formatting import small
from kaczlab.studies.methods import LABELS, in_group


def compare_and_print(arguments: Namespace) -> int:
    methods = _methods(arguments.methods)
    options = Options(seed=arguments.seed, **given_options(arguments))
    if arguments.report:
        if arguments.report.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"The report is a page: end {arguments.report} with .html.")
        outputs.check_target(arguments.report, arguments)
    with Ticker("Reading the matrix") as ticker:
        system = system_of(arguments, ticker)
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
    converged = all(result.converged for result in race.results.values())
    return exit_status(stop, converged)


def _methods(listed: str | None) -> list[str]:
    if listed is None:
        return list(in_group(Group.PAPER))
    return [method_named(name.strip()) for name in listed.split(",")]


def _standing(race: Comparison) -> str:
    return " · ".join(
        f"{LABELS[trace.method]} {small(trace.steps['residual'][-1] if len(trace.steps) else None)}"
        for trace in race.traces
    )


def _print(race: Comparison, *, as_json: bool) -> None:
    if as_json:
        records = [record(race.summary, t.result, error=t.error) for t in race.traces if t.result]
        print(json.dumps(records, indent=2))
    else:
        describe(race.summary)
        say(_table(race))
        for who, remark in remarks(race):
            say(f"\n{who}: {remark}")
    if race.needs_least_squares:
        complain("Ax = b has no solution: try --methods lstsq, or --rhs generated without noise.")


def _table(race: Comparison) -> str:
    """Padded by hand, since a table that wraps its numbers to fit a terminal cannot be read."""
    rows = [["method", "status", *(name.removeprefix("of it ") for name in COLUMNS)]]
    for trace in race.traces:
        assert trace.result
        star = " ★" * (trace.method == race.fastest and len(race.traces) > 1)
        rows.append([LABELS[trace.method] + star, status(trace.result), *cells(trace)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = "<<" + ">" * len(COLUMNS)
    layout = "  ".join(f"{{:{align}{width}}}" for align, width in zip(aligns, widths, strict=True))
    head, *body = (layout.format(*row) for row in rows)
    legend = ["", "★ fastest. The time is CPU time, and contains tuning and AAᵀ."]
    return "\n".join([head, "─" * len(head), *body, *legend * any("★" in line for line in body)])
