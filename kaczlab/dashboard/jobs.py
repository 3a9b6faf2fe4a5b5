"""The steps that jobs begin with, for `yield from`: the problem, the system, compiled kernels."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from kaczlab.dashboard.errands import Errand, Errands, Waits
from kaczlab.dashboard.pool import Waiting
from kaczlab.problems import collection
from kaczlab.problems.download import Progress
from kaczlab.problems.problem import Problem
from kaczlab.solvers.options import Options
from kaczlab.studies.methods import LABELS, Stopped, start
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files, System, problem_of, system_of

LOCAL = Errands(at_once=2, cache_bytes=100_000_000)
_REMOTE = Errands(at_once=4)  # a stalled download holds up nothing local
_DENSE = Errands(at_once=1, cache_bytes=10_000_000)  # nor does an SVD
_COMPILER = Errands(at_once=1, cache_bytes=100_000)


def shared_key(settings: Settings, *parts: Hashable) -> Hashable:
    """A key for the pool. There is none if uploaded files take part: those are never shared."""
    return None if settings.needs_files else parts


def get_problem(settings: Settings, files: Files) -> Waits[Problem]:
    name = settings.matrix
    if settings.uploaded is None and not collection.at_hand(name):
        yield from _download(name, partial(collection.fetch, name))
    key = shared_key(settings, "problem", settings.matrix_key)
    text = f"Loading {settings.uploaded or name}"
    return (yield from LOCAL.run(text, lambda _: problem_of(settings, files), key))


def get_index() -> Waits[Path]:
    return _download("the collection’s index", collection.fetch_index)


def get_system(settings: Settings, files: Files, *, reference: bool = False) -> Waits[System]:
    """The system of these settings; with `reference`, also A⁺b where A is small enough."""
    problem = yield from get_problem(settings, files)
    system = system_of(settings, problem, files)
    if not (reference and system.has_room_for_reference):
        return system
    key = settings.system_key, files.token if settings.needs_files else None
    text = "Computing A⁺b, to measure the error against"
    x = yield from _DENSE.run(text, lambda _: system.with_reference().reference, key)
    return replace(system, reference=x)


def get_kernels(methods: Iterable[str], *, is_complex: bool = False) -> Waits[None]:
    """Compiling takes seconds on the first start, and would hold a worker for as long."""
    for name in methods:
        text = f"Preparing {LABELS[name]} (compiled on the first start only)"
        yield from _COMPILER.run(text, partial(_compile, name, is_complex), (name, is_complex))


def _download(name: str, fetch: Callable[[Progress, Stopped], Path]) -> Waits[Path]:
    def call(errand: Errand) -> Path:
        def tell(received: int, total: int | None) -> None:
            size = f"{received / 1e6:.1f}" + (f" of {total / 1e6:.1f}" if total else "")
            share = received / total if total else None
            errand.state = Waiting(f"Downloading {name}: {size} MB", share)

        return fetch(tell, errand.abandoned)

    return _REMOTE.run(f"Downloading {name}", call, name)


def _compile(name: str, is_complex: bool, _: Errand) -> bool:
    """A tiny solve has the method's kernels compiled, or loaded from disk."""
    A = np.eye(12) + np.eye(12, k=1) * (1j if is_complex else 1)
    for _event in start(name, A, np.arange(12), Options(), lambda: False):
        pass
    return True
