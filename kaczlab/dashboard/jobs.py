"""The steps that jobs begin with, for `yield from`: the problem, the system, compiled kernels."""

from collections.abc import Hashable, Iterable
from functools import partial

from kaczlab.dashboard.errands import Errands, Tell, Waits
from kaczlab.dashboard.pool import Waiting
from kaczlab.problems.gallery import GALLERY
from kaczlab.problems.problem import Problem
from kaczlab.solvers.api import warm_up
from kaczlab.solvers.methods import METHODS
from kaczlab.studies.runners import LABELS
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files, System, problem_of, system_of

LOCAL = Errands(at_once=2, cache_bytes=200_000_000)
REMOTE = Errands(at_once=4, cache_bytes=100_000_000)  # a stalled download holds up nothing local
_COMPILER = Errands(at_once=1, cache_bytes=100_000)


def shared_key(settings: Settings, *parts: Hashable) -> Hashable:
    """A key for the pool. There is none if uploaded files take part: those are never shared."""
    return None if settings.needs_files else parts


def get_problem(settings: Settings, files: Files) -> Waits[Problem]:
    def load(tell: Tell) -> Problem:
        return problem_of(settings, files, partial(tell_download, tell, settings.matrix))

    errands = LOCAL if settings.uploaded or settings.matrix in GALLERY else REMOTE
    key = shared_key(settings, "problem", settings.matrix_key)
    return errands.run(f"Loading {settings.uploaded or settings.matrix}", load, key)


def get_system(settings: Settings, files: Files, *, reference: bool = False) -> Waits[System]:
    """The system of these settings; with `reference`, also A⁺b where A is small enough."""
    problem = yield from get_problem(settings, files)
    system = system_of(settings, problem, files)
    if not reference:
        return system
    key = shared_key(settings, "reference", settings.system_key)
    text = "Computing A⁺b, to measure the error against"
    return (yield from LOCAL.run(text, lambda _: system.with_reference(), key))


def get_kernels(methods: Iterable[str]) -> Waits[None]:
    """Compiling takes seconds on the first start, and would hold a worker for as long."""
    for name in methods:
        if name in METHODS:
            text = f"Preparing {LABELS[name]} (compiled on the first start only)"
            yield from _COMPILER.run(text, partial(_compile, name), name)


def tell_download(tell: Tell, name: str, received: int, total: int | None) -> None:
    text = f"Downloading {name}: {received / 1e6:.1f} MB"
    tell(Waiting(f"{text} of {total / 1e6:.1f}", received / total) if total else Waiting(text))


def _compile(name: str, _: Tell) -> bool:
    warm_up([name])
    return True
