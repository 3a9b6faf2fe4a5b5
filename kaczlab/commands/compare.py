"""`kaczlab compare`: a comparison on one matrix, or a profile on several."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from math import inf

from kaczlab.commands import compare_files
from kaczlab.commands.arguments import given_options
from kaczlab.commands.systems import describe, system_of, with_reference
from kaczlab.commands.terminal import (
    BAD_INPUT,
    Interruption,
    ProgressLine,
    exit_status,
    print_error,
    print_text,
)
from kaczlab.errors import InputError
from kaczlab.figures.renderers.terminal import table_text
from kaczlab.library.running import one_blas_thread
from kaczlab.solvers.options import Options, check_whole
from kaczlab.solvers.user_rules.files import load_rules
from kaczlab.studies.comparison import Comparison, compare
from kaczlab.studies.exports.records import json_text, results
from kaczlab.studies.exports.results import TIME_NOTE, latest_residuals, results_table
from kaczlab.studies.given import given_methods
from kaczlab.studies.methods import usual_methods
from kaczlab.studies.profile.sets import named_sources
from kaczlab.studies.profile.study import profile
from kaczlab.studies.profile.table import costs_table
from kaczlab.studies.system import StudiedSystem

_NO_SOLUTION = "Ax = b has no solution: try --methods lstsq, or --rhs generated without noise."


def run(arguments: Namespace) -> int:
    load_rules(arguments.rules)
    listed = usual_methods() if arguments.methods is None else arguments.methods.split(",")
    methods, sources = given_methods(listed, arguments.outer), named_sources(arguments.matrices)
    options = Options(seed=arguments.seed, **given_options(arguments))
    check_whole("--seeds", arguments.seeds, 1)
    if arguments.stop == "discrepancy" and not arguments.noise:
        raise InputError("--stop discrepancy needs a noise level: give --noise.")
    compare_files.check(arguments, methods, several=len(sources) > 1)
    if len(sources) > 1:
        return _on_several(sources, methods, options, arguments)
    return _on_one(next(iter(sources.values())), methods, options, arguments)


def _on_one(source: str, methods: Sequence[str], options: Options, arguments: Namespace) -> int:
    with ProgressLine("Reading the matrix") as line:
        system = system_of(source, arguments, line)
        with Interruption(line) as stop:
            system = with_reference(system, line)
            with one_blas_thread():
                for race in compare(
                    system,
                    methods,
                    options,
                    stop.is_set,
                    seeds=arguments.seeds,
                    stop=arguments.stop,
                ):
                    stop.progress = any(len(trace.steps) > 1 for trace in race.traces)
                    line.show(latest_residuals(race))
    if arguments.json:
        print(json_text(results(race)))
    else:
        describe(race.summary)
        print_text(table_text(results_table(race, caption=TIME_NOTE)))
    if race.needs_least_squares:
        print_error(_NO_SOLUTION)
    compare_files.write_comparison(race, system.A, arguments)
    return exit_status(stop, _all_converged(race))


def _on_several(
    sources: dict[str, str], methods: Sequence[str], options: Options, arguments: Namespace
) -> int:
    def system(source: str, name: str) -> StudiedSystem:
        found = system_of(source, arguments, line, several=True)
        found = replace(found, problem=replace(found.problem, name=name))
        return with_reference(found, line) if arguments.json or arguments.stop == "error" else found

    systems: dict[str, Callable[[], StudiedSystem]] = {
        name: partial(system, source, name) for name, source in sources.items()
    }
    with (
        ProgressLine("") as line,
        Interruption(line) as stop,
        one_blas_thread(),
    ):
        for state in profile(
            systems, methods, options, stop.is_set, seeds=arguments.seeds, stop=arguments.stop
        ):
            stop.progress = stop.progress or bool(state.races)
            line.show(state.position)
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


def _all_converged(race: Comparison) -> bool:
    return all(max(race.costs(method, "outer")) < inf for method in race.methods)
