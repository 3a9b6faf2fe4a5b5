"""The jobs behind Compare."""

from collections.abc import Iterator
from typing import Any

from kaczlab.dashboard.work.jobs import get_problem, get_system
from kaczlab.dashboard.work.kernels import compile_kernels
from kaczlab.dashboard.work.user_code import start
from kaczlab.studies.comparison import compare
from kaczlab.studies.methods import Stopped
from kaczlab.studies.settings import Settings
from kaczlab.studies.sparsity import measure_sparsity
from kaczlab.studies.system import Files


def race_job(settings: Settings, files: Files, stopped: Stopped) -> Iterator[Any]:
    is_complex = (yield from get_system(settings, files)).is_complex
    compiled = compile_kernels(settings.methods, is_complex=is_complex)  # while A⁺b is computed
    system = yield from get_system(settings, files, reference=True)
    yield from compare(
        system,
        settings.methods,
        settings.options(),
        stopped,
        seeds=settings.seeds,
        stop="residual" if system.obstacle_to(settings.stop) else settings.stop,
        start=start,
        ready=lambda name: compiled[name].is_set(),
    )


def sparsity_job(settings: Settings, files: Files, _: Stopped) -> Iterator[Any]:
    problem = yield from get_problem(settings, files)
    yield from measure_sparsity(problem.A)
