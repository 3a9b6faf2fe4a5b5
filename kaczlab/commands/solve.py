"""`kaczlab solve`."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial

from kaczlab.commands import outputs
from kaczlab.commands.arguments import given_options
from kaczlab.commands.systems import describe, system_of
from kaczlab.commands.terminal import (
    Interruption,
    ProgressLine,
    exit_status,
    print_error,
    print_text,
)
from kaczlab.errors import InputError
from kaczlab.problems.writing import check_suffix, vector_bytes
from kaczlab.solvers.api import lstsq, solve
from kaczlab.solvers.events import Event, OuterStep, Progress
from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Result, Status
from kaczlab.solvers.user_rules.files import load_rules
from kaczlab.studies.comparison_text import TIME
from kaczlab.studies.exports.records import json_text, result_record
from kaczlab.studies.formatting import MISSING, count, duration, small
from kaczlab.studies.methods import LABELS, LEAST_SQUARES, checked_name

_LONGEST_SHOWN = 12  # entries of an x that is printed


def run(arguments: Namespace) -> int:
    load_rules(arguments.rules)
    solver = _solver(arguments)
    if arguments.out:
        check_suffix(arguments.out.suffix)
        outputs.check_target(arguments.out, arguments.matrix, arguments.rhs)
    with ProgressLine("Reading the matrix") as line:
        system = system_of(arguments.matrix, arguments, line)
        line.show("Starting (the first start compiles the solver)")
        with Interruption(line) as stop:
            result = solver(system.A, system.b, callback=partial(_on_event, line, stop))
    if arguments.out:
        outputs.write(arguments.out, vector_bytes(result.x, arguments.out.suffix))
    if arguments.json:
        print(json_text(result_record(system.summary(), result) | {"damp": arguments.damp}))
    else:
        describe(system.summary())
        _print(result, arguments)
    _suggest_least_squares(result, generated=system.origin.startswith("b =") and not system.noise)
    return exit_status(stop, result.converged)


def _solver(arguments: Namespace) -> Callable[..., Result]:
    options, damped = given_options(arguments), arguments.damp is not None
    usual = LEAST_SQUARES if damped else "auto"
    method = usual if arguments.method is None else checked_name(arguments.method)
    if damped and method != LEAST_SQUARES:
        raise InputError(f"--damp applies to least squares, and not to --method {method}.")
    options |= {"damp": arguments.damp} if damped else {}
    Options(**options)  # a bad value is refused before a long read
    if method != LEAST_SQUARES:
        return partial(solve, method=method, seed=arguments.seed, **options)
    if unused := sorted(options.keys() & {"eta", "omega", "max_inner", "sample"}):
        raise InputError(f"--{unused[0].replace('_', '-')} does not apply to least squares.")
    return partial(lstsq, **options)


def _on_event(line: ProgressLine, stop: Interruption, event: Event) -> bool:
    if isinstance(event, OuterStep) and event.outer:
        stop.progress = True
        line.show(f"Outer step {event.outer:,}, residual {small(event.residual)}")
    elif isinstance(event, Progress):
        share = "" if event.fraction is None else f" {event.fraction:.0%}"
        line.show(f"{event.phase[0].upper()}{event.phase[1:]}{share}")
    return stop.requested


def _print(result: Result, arguments: Namespace) -> None:
    parts = (("tuning", result.tuning_seconds), ("AAᵀ", result.gram_seconds))
    shares = ", ".join(f"{name} {duration(part)}" for name, part in parts if part)
    rows = {
        "method": LABELS[result.method],
        "damp": f"{arguments.damp:g}" if arguments.damp else MISSING,
        "residual": small(result.residual),
        "outer steps": count(result.outer),
        "inner steps": count(result.inner or None),
        "ω": MISSING if result.omega is None else f"{result.omega:.3g}",
        "ℓmax": count(result.max_inner),
        TIME: duration(result.seconds) + f" ({shares})" * bool(shares),
        "x": _about_x(result, arguments),
    }
    print_text(result.message + "\n")
    for name, value in rows.items():
        if value != MISSING:
            print_text(f"  {name:<13}{value}")


def _about_x(result: Result, arguments: Namespace) -> str:
    if arguments.out:
        return f"written to {arguments.out}"
    if result.x.size > _LONGEST_SHOWN:
        return f"{result.x.size:,} entries; --out FILE writes them"
    return "  ".join(f"{value:.6g}" for value in result.x)


def _suggest_least_squares(result: Result, *, generated: bool) -> None:
    """A generated b without noise lies in the range of A, so it is never the cause."""
    doubtful = result.status in (Status.MAXITER, Status.STAGNATED, Status.BREAKDOWN)
    if result.status is Status.INCONSISTENT:
        print_error("For the least-squares solution, run this again with --method lstsq.")
    elif doubtful and not generated and result.method != LEAST_SQUARES:
        print_error("If Ax = b has no solution, --method lstsq finds the x that fits best.")
