"""python -m benchmarks.parameter_map: the first screen's map, against one cell after another.

The plain map is that of the first release: it solves every cell in turn on one thread, and gives
one up at 8 times the fewest operations. The ratio of elapsed times needs two idle cores.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from threadpoolctl import threadpool_limits

from benchmarks.measuring import heading, row
from kaczlab.dashboard.views.parameters.view import map_job
from kaczlab.dashboard.work.kernels import compile_kernels
from kaczlab.dashboard.work.pool import Pool, Visitor
from kaczlab.solvers.api import iterate
from kaczlab.solvers.events import OuterStep
from kaczlab.solvers.result import Result
from kaczlab.studies.parameter_map import COSTS, ParameterMap, Point, blank_map, coarse_first
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files, system_of

T = TypeVar("T")
PLAIN_RATIO, PLAIN_FREE_OPERATIONS = 8, 2e8


def plain_map(settings: Settings) -> dict[Point, Result]:
    system, [method] = system_of(settings), settings.methods
    results: dict[Point, Result] = {}
    least = dict.fromkeys(COSTS, float("inf"))

    def solve(**changes: float | None) -> Result:
        budget = least | {
            "operations": max(PLAIN_RATIO * least["operations"], PLAIN_FREE_OPERATIONS)
        }
        options, past = replace(settings.options(), **changes), [False]  # type: ignore[arg-type]
        for event in iterate(system.A, system.b, method, options, stopped=lambda: past[0]):
            if isinstance(event, OuterStep):
                last, past[0] = event, all(getattr(event, cost) > budget[cost] for cost in COSTS)
        assert isinstance(event, Result)
        if event.converged:
            least.update({cost: min(least[cost], getattr(last, cost)) for cost in COSTS})
        return event

    chart = blank_map(method, settings.eta)
    for eta in chart.etas:
        solve(eta=eta, maxiter=1)  # for the tuner's ω
    for eta, omega in dict.fromkeys(point for mesh in coarse_first(chart) for point in mesh):
        results[eta, omega] = solve(eta=eta, omega=omega)
    return results


def map_in_the_pool(settings: Settings) -> tuple[ParameterMap, float]:
    """The map, and the seconds after which its coarse pass was there."""
    coarse = set(coarse_first(blank_map(settings.methods[0], settings.eta))[0])
    began = shown = time.perf_counter()
    ticket = Pool().submit(Visitor(), partial(map_job, settings, Files()))
    while not (report := ticket.report).done:
        time.sleep(0.02)
        if not (report.value and coarse <= report.value.chart.cells.keys()):
            shown = time.perf_counter()
    return report.value.chart, shown - began


def timed(function: Callable[[], T]) -> tuple[T, float, float]:
    """Its value, its elapsed seconds, and the CPU seconds of all threads."""
    elapsed, cpu = time.perf_counter(), time.process_time()
    return function(), time.perf_counter() - elapsed, time.process_time() - cpu


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.parameter_map")
    parser.add_argument("methods", nargs="*", default=["ne-sor", "gk"])
    columns = "plain, s", "now, s", "ratio", "CPU ratio", "coarse pass", "cells with counts"
    heading("The parameter map", ["method", *columns])
    for method in parser.parse_args().methods:
        settings = Settings(methods=(method,))
        compile_kernels([method])[method].wait()
        results, plain, plain_cpu = timed(partial(plain_map, settings))
        (chart, coarse), now, cpu = timed(partial(map_in_the_pool, settings))
        before = {point: result for point, result in results.items() if result.converged}
        after = {point: chart.cells[point] for point in results if chart.cells[point].converged}
        for point in before.keys() & after.keys():
            cell, result = after[point], before[point]
            assert (cell.inner, cell.operations) == (result.inner, result.history.operations[-1])
        ratios = f"{now / plain:.2f}", f"{cpu / plain_cpu:.2f}", f"{100 * coarse / now:.0f} %"
        row([method, f"{plain:.1f}", f"{now:.1f}", *ratios, f"{len(after)} (plain: {len(before)})"])


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
