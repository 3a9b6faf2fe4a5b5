"""`kaczlab solve`."""

import os
from argparse import Namespace
from dataclasses import replace
from inspect import signature

import numpy as np
from scipy.linalg import norm

from kaczlab.commands import outputs
from kaczlab.commands.arguments import given_options
from kaczlab.commands.systems import describe, system_of, with_reference
from kaczlab.commands.terminal import (
    Interruption,
    ProgressLine,
    exit_status,
    print_error,
    print_text,
)
from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.figures.renderers.terminal import table_text
from kaczlab.figures.table import Column, Row, Table
from kaczlab.problems.writing import check_suffix, vector_bytes
from kaczlab.solvers.api import lstsq
from kaczlab.solvers.events import Event, OuterStep, Progress
from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Result, Status
from kaczlab.solvers.user_rules.files import load_rules
from kaczlab.studies.comparison_text import TIME
from kaczlab.studies.exports.records import Record, json_text, result_record
from kaczlab.studies.formatting import MISSING, count, duration, small
from kaczlab.studies.methods import LABELS, LEAST_SQUARES, checked_name, start
from kaczlab.studies.system import Summary

_LONGEST_SHOWN = 12  # entries of an x that is printed
_OF_LEAST_SQUARES = ("damp", "rcond")
_OF_A_COLUMN = ("status", "converged", "message", "residual", "outer", "inner", "seconds")


def run(arguments: Namespace) -> int:
    load_rules(arguments.rules)
    method, options = _solver(arguments)  # a bad value is refused before a long read
    if arguments.out:
        check_suffix(arguments.out.suffix)
        outputs.check_target(arguments.out, arguments.matrix, arguments.rhs)
    with ProgressLine("Reading the matrix") as line:
        system = system_of(arguments.matrix, arguments, line)
        with Interruption(line) as stop:
            if arguments.stop == "error":
                system = with_reference(system, line)
            options, x_true = system.stopping(arguments.stop, options)
            line.show("Starting (the first start compiles the solver)")
            for result in start(method, system.A, system.b, options, stop.is_set, x_true=x_true):
                _show_progress(line, stop, result)
    assert isinstance(result, Result)
    if arguments.out:
        outputs.write(arguments.out, vector_bytes(result.x, arguments.out.suffix))
    summary = replace(system, reference=None).summary()
    errors = None if x_true is None else _errors(result.x, x_true)
    if arguments.json:
        print(json_text(_record(summary, result, errors, arguments)))
    else:
        describe(summary)
        _print(result, errors, arguments)
    if arguments.json or not os.isatty(1):  # nobody may be reading the output
        for warning in result.warnings:
            print_error(f"Warning: {warning}")
    _suggest_least_squares(result, generated=system.origin.startswith("b =") and not system.noise)
    return exit_status(stop, result.converged)


def _solver(arguments: Namespace) -> tuple[str, Options]:
    options = given_options(arguments)
    fit = {
        key: value for key in _OF_LEAST_SQUARES if (value := getattr(arguments, key)) is not None
    }
    usual = LEAST_SQUARES if fit else "auto"
    method = usual if arguments.method is None else checked_name(arguments.method)
    if arguments.stop == "discrepancy" and not arguments.noise:
        raise InputError("--stop discrepancy needs --noise, whose level it stops at.")
    if method != LEAST_SQUARES:
        if fit:
            raise InputError(
                f"--{min(fit)} applies to least squares, and not to --method {method}."
            )
        return method, Options(seed=arguments.seed, **options)
    unused = options.keys() & {"eta", "omega", "max_inner", "sample"}
    if unused or arguments.stop != "residual":
        flag = min(unused, default="stop").replace("_", "-")
        raise InputError(f"--{flag} does not apply to least squares.")
    defaults = {key: signature(lstsq).parameters[key].default for key in ("rtol", "maxiter")}
    return method, Options(**defaults | options | fit)


def _show_progress(line: ProgressLine, stop: Interruption, event: Event) -> None:
    if isinstance(event, OuterStep) and event.outer:
        stop.progress = True
        line.show(f"Outer step {event.outer:,}, residual {small(event.residual)}")
    elif isinstance(event, Progress):
        share = "" if event.fraction is None else f" {event.fraction:.0%}"
        line.show(f"{event.phase[0].upper()}{event.phase[1:]}{share}")


def _errors(x: Array, x_true: Array) -> list[float]:
    """‖x − A⁺b‖ / ‖A⁺b‖ of each column."""
    pairs = zip(np.atleast_2d(x.T), np.atleast_2d(x_true.T), strict=True)
    return [float(norm(found - true) / (norm(true) or 1)) for found, true in pairs]


def _record(
    summary: Summary, result: Result, errors: list[float] | None, arguments: Namespace
) -> Record:
    columns = [
        {key: getattr(column, key) for key in _OF_A_COLUMN} | {"error": errors and errors[j]}
        for j, column in enumerate(result.columns)
    ]
    given = {key: getattr(arguments, key) for key in (*_OF_LEAST_SQUARES, "stop")}
    found = {"error": errors and max(errors), "warnings": result.warnings}
    return result_record(summary, result) | given | found | {"columns": columns or None}


def _print(result: Result, errors: list[float] | None, arguments: Namespace) -> None:
    parts = (("tuning", result.tuning_seconds), ("AAᵀ", result.gram_seconds))
    shares = ", ".join(f"{name} {duration(part)}" for name, part in parts if part)
    rows = {
        "method": LABELS[result.method],
        "damp": f"{arguments.damp:g}" if arguments.damp else MISSING,
        "rcond": MISSING if arguments.rcond is None else f"{arguments.rcond:g}",
        "residual": small(result.residual),
        "error": small(max(errors)) if errors else MISSING,
        "outer steps": count(result.outer),
        "inner steps": count(result.inner or None),
        "ω": MISSING if result.omega is None else f"{result.omega:.3g}",
        "ℓmax": count(result.max_inner),
        TIME: duration(result.seconds) + f" ({shares})" * bool(shares),
        "x": _about_x(result, arguments),
    }
    message = result.message
    for warning in result.warnings:
        message = message.replace(f" {warning}", f"\nWarning: {warning}")
    print_text(message + "\n")
    for name, value in rows.items():
        if value != MISSING:
            print_text(f"  {name:<13}{value}")
    if result.columns:
        print_text("\n" + table_text(_outcomes(result.columns, errors)))


def _outcomes(columns: tuple[Result, ...], errors: list[float] | None) -> Table:
    titles = ["column", "status", "residual", "outer steps", *["error"] * bool(errors)]
    rows = [
        Row(
            [str(j), column.status, small(column.residual), count(column.outer)]
            + ([small(errors[j])] if errors else [])
        )
        for j, column in enumerate(columns)
    ]
    notes = [(f"Column {j}", text) for j, column in enumerate(columns) for text in column.warnings]
    return Table([Column(title, left=title == "status") for title in titles], rows, notes=notes[1:])


def _about_x(result: Result, arguments: Namespace) -> str:
    if arguments.out:
        return f"written to {arguments.out}"
    if len(result.x) > _LONGEST_SHOWN or result.x[0].size > _LONGEST_SHOWN:
        size = " × ".join(f"{length:,}" for length in result.x.shape)
        return f"{size} entries; --out FILE writes them"
    rows = [[f"{value:.6g}" for value in row] for row in np.atleast_2d(result.x)]
    width = max(len(text) for row in rows for text in row) * (result.x.ndim > 1)
    return f"\n{'':15}".join("  ".join(text.rjust(width) for text in row) for row in rows)


def _suggest_least_squares(result: Result, *, generated: bool) -> None:
    """A generated b without noise lies in the range of A, so it is never the cause."""
    unsolved = result.status in (Status.MAXITER, Status.STAGNATED, Status.BREAKDOWN)
    if result.status is Status.INCONSISTENT:
        print_error("For the least-squares solution, run this again with --method lstsq.")
    elif unsolved and not generated and result.method != LEAST_SQUARES:
        print_error("If Ax = b has no solution, --method lstsq finds the x that fits best.")
