"""Compiles each method's kernels on a thread of its own, in the order in which they are asked for.

On the first start that takes seconds for each method, and would hold a worker for as long.
A user's method comes after the built-in ones that were asked for before it, and none waits for it.
"""

from collections import deque
from collections.abc import Hashable, Iterable
from contextlib import suppress
from threading import Event, Lock, Thread

import numpy as np

from kaczlab.dashboard.work.background import BRIEF, Waits
from kaczlab.dashboard.work.pool import Waiting
from kaczlab.dashboard.work.user_code import NotReturningError, is_users, refuse, start
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.options import Options
from kaczlab.studies.methods import LABELS

_COMPILED: dict[Hashable, Event] = {}
_BUILT_IN: list[Event] = []
_LOCK = Lock()


def compile_kernels(methods: Iterable[str], *, is_complex: bool = False) -> dict[str, Event]:
    """Begin to compile. Each method's event is set once it can run at full speed."""
    events = {}
    with _LOCK:
        for name in methods:
            key = name, is_complex, METHODS.get(name)  # a user may define a rule again
            if key not in _COMPILED:
                earlier = list(_BUILT_IN)
                done = _COMPILED[key] = Event()
                if not is_users(name):
                    _BUILT_IN.append(done)
                Thread(target=_compile, args=(name, is_complex, earlier, done), daemon=True).start()
            events[name] = _COMPILED[key]
    return events


def get_kernels(methods: Iterable[str], *, is_complex: bool = False) -> Waits[None]:
    """Wait until all these methods are compiled."""
    for name, compiled in compile_kernels(methods, is_complex=is_complex).items():
        while not compiled.wait(BRIEF):
            yield Waiting(f"Preparing {LABELS[name]} (compiled on the first start only)")


def _compile(name: str, is_complex: bool, earlier: list[Event], done: Event) -> None:
    """A tiny solve has the kernels compiled, or loaded from disk."""
    for other in earlier:
        other.wait()
    A = np.eye(12) + np.eye(12, k=1) * (1j if is_complex else 1)
    with suppress(Exception):  # the real solve meets the same error, and reports it
        try:
            deque(start(name, A, np.arange(12), Options(), lambda: False), maxlen=0)
        except NotReturningError:  # every visitor would start the same endless loop again
            refuse(name)
    done.set()
