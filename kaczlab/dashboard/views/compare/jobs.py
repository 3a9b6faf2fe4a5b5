"""The jobs behind Compare."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from kaczlab.dashboard.work.background import Waits
from kaczlab.dashboard.work.jobs import get_problem, get_system
from kaczlab.dashboard.work.kernels import compile_kernels
from kaczlab.dashboard.work.user_code import start
from kaczlab.studies.comparison import compare
from kaczlab.studies.methods import Stopped, has_omega
from kaczlab.studies.settings import Settings
from kaczlab.studies.sparsity import measure_sparsity
from kaczlab.studies.system import Files


def race_job(settings: Settings, files: Files, stopped: Stopped) -> Iterator[Any]:
    ready = yield from _kernels(settings, files)  # they compile while A⁺b is computed
    system = yield from get_system(settings, files, reference=True)
    stop = "residual" if system.obstacle_to(settings.stop) else settings.stop
    yield from compare(
        system,
        settings.methods,
        settings.options(),
        stopped,
        seeds=settings.seeds,
        stop=stop,
        ready=ready,
        start=start,
    )


def sweep_job(settings: Settings, files: Files, stopped: Stopped) -> Iterator[Any]:
    """Each method that has an ω tunes it, and ends after one outer step."""
    ready = yield from _kernels(settings, files)
    system = yield from get_system(settings, files)
    methods = list(filter(has_omega, settings.methods))
    options = replace(settings.options(), maxiter=1)
    yield from compare(system, methods, options, stopped, ready=ready, start=start)


def _kernels(settings: Settings, files: Files) -> Waits[Callable[[str], bool]]:
    """Start to compile, and return the test of whether a method is ready."""
    is_complex = (yield from get_system(settings, files)).is_complex
    compiled = compile_kernels(settings.methods, is_complex=is_complex)
    return lambda name: compiled[name].is_set()


def sparsity_job(settings: Settings, files: Files, _: Stopped) -> Iterator[Any]:
    problem = yield from get_problem(settings, files)
    yield from measure_sparsity(problem.A)
