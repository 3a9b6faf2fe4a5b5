"""`kaczlab compare`: a comparison on one matrix, or a profile on several."""

import os
from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from math import inf
from pathlib import Path

from threadpoolctl import threadpool_limits

from kaczlab.commands import compare_files
from kaczlab.commands.arguments import given_options
from kaczlab.commands.systems import describe, system_of
from kaczlab.commands.terminal import (
    BAD_INPUT,
    Interruption,
    ProgressLine,
    exit_status,
    print_error,
    print_text,
)
from kaczlab.figures.renderers.terminal import table_text
from kaczlab.library.waiting import as_they_end
from kaczlab.solvers.options import Options, check_whole
from kaczlab.solvers.user_rules.files import load_rules
from kaczlab.studies.comparison import Comparison, compare
from kaczlab.studies.exports.records import json_text, results
from kaczlab.studies.exports.results import TIME_NOTE, results_table
from kaczlab.studies.formatting import small
from kaczlab.studies.methods import LABELS, checked_name, usual_methods
from kaczlab.studies.profile.sets import SETS, expanded
from kaczlab.studies.profile.study import Profile, profile
from kaczlab.studies.profile.table import costs_table
from kaczlab.studies.system import System

_NO_SOLUTION = "Ax = b has no solution: try --methods lstsq, or --rhs generated without noise."


def run(arguments: Namespace) -> int:
    load_rules(arguments.rules)
    methods, sources = _methods(arguments.methods), _sources(arguments.matrices)
    options = Options(seed=arguments.seed, **given_options(arguments))
    check_whole("--seeds", arguments.seeds, 1)
    compare_files.check(arguments, methods, several=len(sources) > 1)
    if len(sources) > 1:
        return _on_several(sources, methods, options, arguments)
    return _on_one(sources[0], methods, options, arguments)


def _methods(listed: str | None) -> list[str]:
    if listed is None:
        return list(usual_methods())
    return [checked_name(name.strip()) for name in listed.split(",")]


def _sources(written: list[str]) -> list[str]:
    """A file that has the name of a set is that file."""
    files = {name for name in SETS if os.path.isfile(name)}  # noqa: PTH113, as it never raises
    return expanded(f".{os.sep}{name}" if name in files else name for name in written)


def _on_one(source: str, methods: list[str], options: Options, arguments: Namespace) -> int:
    with ProgressLine("Reading the matrix") as line:
        system = system_of(source, arguments, line)
        with Interruption(line) as stop:
            system = _with_reference(system, line)
            with threadpool_limits(1, user_api="blas"):
                for race in compare(system, methods, options, stop.is_set, seeds=arguments.seeds):
                    stop.progress = any(len(trace.steps) > 1 for trace in race.traces)
                    line.show(_residuals(race))
    if arguments.json:
        print(json_text(results(race)))
    else:
        describe(race.summary)
        print_text(table_text(results_table(race, caption=TIME_NOTE)))
    if race.needs_least_squares:
        print_error(_NO_SOLUTION)
    compare_files.write_comparison(race, arguments)
    return exit_status(stop, _all_converged(race))


def _on_several(
    sources: list[str], methods: list[str], options: Options, arguments: Namespace
) -> int:
    def system(source: str, name: str) -> System:
        found = system_of(source, arguments, line, several=True)
        found = replace(found, problem=replace(found.problem, name=name))
        return _with_reference(found, line) if arguments.json else found

    systems: dict[str, Callable[[], System]] = {
        name: partial(system, source, name) for source, name in _names(sources).items()
    }
    with (
        ProgressLine("") as line,
        Interruption(line) as stop,
        threadpool_limits(1, user_api="blas"),
    ):
        for state in profile(systems, methods, options, stop.is_set, seeds=arguments.seeds):
            stop.progress = stop.progress or bool(state.races)
            line.show(_position(state))
    races = [entry.race for entry in state.entries if entry.race]
    if arguments.json:
        print(json_text(record for race in races for record in results(race)))
    elif races:
        table = costs_table(state, arguments.cost)
        print_text(table_text(replace(table, notes=[*table.notes, *state.notes()])))
    unread = [entry for entry in state.entries if entry.error]
    for entry in unread:
        print_error(f"{entry.name} is left out. {entry.error}")
    if any(race.needs_least_squares for race in state.races.values()):
        print_error(f"For some of the matrices, {_NO_SOLUTION}")
    if state.races:
        compare_files.write_profile(state, arguments)
    # In a profile, a method that does not converge is a result like any other.
    status = exit_status(stop, all(race.fastest and not race.failures for race in races))
    return BAD_INPUT if unread and not stop.requested else status


def _names(sources: list[str]) -> dict[str, str]:
    """A file is shown without its folder, unless another matrix would then have the same name."""
    is_file = os.path.isfile
    names = {source: Path(source).name if is_file(source) else source for source in sources}
    uses = Counter(names.values())
    return {source: name if uses[name] == 1 else source for source, name in names.items()}


def _with_reference(system: System, line: ProgressLine) -> System:
    """On another thread, since Python cannot act on Ctrl-C during a call of LAPACK."""
    line.show("Computing A⁺b, to measure the error")
    with ThreadPoolExecutor(1) as thread:
        return next(as_they_end([thread.submit(system.with_reference)])).result()


def _all_converged(race: Comparison) -> bool:
    return all(max(race.costs(method, "outer")) < inf for method in race.methods)


def _residuals(race: Comparison) -> str:
    return " · ".join(
        f"{LABELS[trace.method]} {small(trace.steps['residual'][-1] if len(trace.steps) else None)}"
        for trace in race.traces
    )


def _position(state: Profile) -> str:
    for place, entry in enumerate(state.entries, start=1):
        if entry.name == state.current:
            doing = _residuals(entry.race) if entry.race else "reading"
            return f"{place} of {len(state.entries)}, {entry.name}: {doing}"
    return ""
