"""The steps that jobs begin with, for `yield from`: the problem and the system."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path

from kaczlab.common.arrays import Array
from kaczlab.dashboard.work.background import Background, Call, Waits
from kaczlab.dashboard.work.pool import Waiting
from kaczlab.problems import collection
from kaczlab.problems.download import Progress
from kaczlab.problems.problem import Problem
from kaczlab.solvers.options import Options
from kaczlab.studies.methods import Stopped
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files, StudiedSystem, problem_of, system_of

LOCAL = Background(at_once=2, cache_bytes=100_000_000)
_REMOTE = Background(at_once=4)  # a stalled download delays nothing local
_DENSE = Background(at_once=1, cache_bytes=10_000_000)  # nor does an SVD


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


def get_system(
    settings: Settings, files: Files, *, reference: bool = False
) -> Waits[StudiedSystem]:
    """The system of these settings; with `reference`, also A⁺b where A is small enough."""
    problem = yield from get_problem(settings, files)
    system = system_of(settings, problem, files)
    if not (reference and system.has_room_for_reference):
        return system
    key = settings.system_key, files.token if settings.needs_files else None
    text = "Computing A⁺b, to measure the error against"
    x = yield from _DENSE.run(text, lambda _: system.with_reference().reference, key)
    return replace(system, reference=x)


def get_stop(settings: Settings, files: Files) -> Waits[tuple[Options, Array | None]]:
    """The options and the `x_true` for the settings' test. As in Compare, the residual stands in
    for one that this system does not allow."""
    system = yield from get_system(settings, files, reference=settings.stop == "error")
    stop = "residual" if system.obstacle_to(settings.stop) else settings.stop
    return system.stopping(stop, settings.options())


def _download(name: str, fetch: Callable[[Progress, Stopped], Path]) -> Waits[Path]:
    def download(call: Call) -> Path:
        def tell(received: int, total: int | None) -> None:
            size = f"{received / 1e6:.1f}" + (f" of {total / 1e6:.1f}" if total else "")
            share = received / total if total else None
            call.state = Waiting(f"Downloading {name}: {size} MB", share)

        return fetch(tell, call.abandoned)

    return _REMOTE.run(f"Downloading {name}", download, name)
