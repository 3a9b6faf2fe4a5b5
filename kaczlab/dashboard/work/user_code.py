"""Runs a user's method on a thread of its own, so that no worker waits for a user's code.

Each method has one such thread for all visitors. If its code never returns, only the solves of that
method wait, and they end with an error after `LONGEST_CALL`.
"""

import ctypes
import os
import sys
import time
from collections.abc import Callable, Generator, Hashable, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from threading import Lock, Thread, current_thread
from typing import Any

from numba.core import event

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.dashboard.work.pool import Waiting
from kaczlab.errors import InputError
from kaczlab.solvers.events import Phase, Progress
from kaczlab.solvers.methods import METHODS, Group
from kaczlab.solvers.options import Options
from kaczlab.solvers.user_rules.definition import revision
from kaczlab.studies import methods
from kaczlab.studies.methods import Stopped

LONGEST_CALL = 15.0  # seconds between two events, usually 0.02; compiling does not count
AFTER_STOP = 1.0  # the same, once the visitor has pressed Stop
_POLL = 0.005  # seconds for which a worker waits for an event
_LATE = 0.5  # seconds after which it waits no more, and only looks now and then
_IDLE = 2.0  # seconds without a call after which a method's thread ends
# An endless loop in Python holds the GIL this long each time that a kernel returns to Python.
# The default, 5 ms, would make the built-in methods a hundred times slower.
_SWITCH_INTERVAL = 1e-4

_THREADS: dict[tuple[str, int], "_MethodThread"] = {}
_LOCK = Lock()
_REFUSED: dict[str, Hashable] = {}  # by method: the revision of users' code in which it hangs


def is_users(name: str) -> bool:
    return name in METHODS and METHODS[METHODS[name].family].group is Group.USER


def start(
    name: str, A: MatrixLike, b: Array, options: Options, stopped: Stopped, **keywords: Any
) -> Generator[Any, None, None]:
    """`studies.methods.start` for a job in the pool."""
    for one in guarded(name, methods.start(name, A, b, options, stopped, **keywords), stopped):
        yield Progress(Phase.ITERATING) if one is None or isinstance(one, Waiting) else one


def guarded(name: str, steps: Iterator[Any], stopped: Stopped) -> Generator[Any, None, Any]:
    """Passes on a generator that runs this method, with None or `Waiting` while it is silent."""
    if not is_users(name):
        return (yield from steps)
    key, label = (name, id(METHODS[name])), METHODS[name].label
    if name in _REFUSED and _REFUSED[name] == revision():
        raise NotReturningError(label, LONGEST_CALL)
    while True:
        thread, outcome = _submit(key, partial(next, steps))
        try:
            while not wait([outcome], _POLL).done:
                if (late := thread.seconds_in_call) > (AFTER_STOP if stopped() else LONGEST_CALL):
                    raise NotReturningError(label, late)
                yield Waiting(f"Waiting for the code of “{label}”") if late > _LATE else None
        finally:
            outcome.cancel()
        if isinstance(error := outcome.exception(), StopIteration):
            return error.value
        if isinstance(error, _Interrupted):
            raise NotReturningError(label, LONGEST_CALL)
        yield outcome.result()


def refuse(name: str) -> None:
    """Let each run of this method fail at once, until its code changes."""
    _REFUSED[name] = revision()


class NotReturningError(InputError):
    def __init__(self, label: str, seconds: float) -> None:
        super().__init__(
            f"“{label}” has not returned for {seconds:.0f} s, so its run was ended. "
            "Look for an endless loop in its code."
        )


class _Interrupted(BaseException):
    """Raised inside a user's Python code, which a plain `except Exception` must not catch."""


class _MethodThread(Thread):
    def __init__(self, key: tuple[str, int]) -> None:
        super().__init__(name=f"kaczlab-{key[0]}", daemon=True)
        self.calls: SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = SimpleQueue()
        self.compiling = 0  # how deep it is in Numba's compiler
        self.began: float | None = None  # the present call, or the end of compiling within it
        self._key = key

    @property
    def seconds_in_call(self) -> float:
        began = self.began
        return 0.0 if began is None or self.compiling else time.monotonic() - began

    def run(self) -> None:
        Thread(target=self._watch, daemon=True).start()
        while call := self._next_call():
            function, outcome = call
            if outcome.set_running_or_notify_cancel():
                try:
                    outcome.set_result(self._timed(function))
                except BaseException as error:
                    outcome.set_exception(error)
            del call, function, outcome  # they hold the solve's memory

    def _next_call(self) -> tuple[Callable[[], Any], Future[Any]] | None:
        while True:
            with suppress(Empty):
                return self.calls.get(timeout=_IDLE)
            with _LOCK:
                if self.calls.empty():
                    del _THREADS[self._key]
                    return None

    def _timed(self, function: Callable[[], Any]) -> Any:
        self.began = time.monotonic()
        try:
            return function()
        finally:
            with _LOCK:
                self.began = None

    def _watch(self) -> None:
        """End a call that is too long. Compiled code cannot be ended: it gets a low priority."""
        while self.is_alive():
            time.sleep(AFTER_STOP)
            with _LOCK:
                if self.seconds_in_call > LONGEST_CALL:
                    arguments = ctypes.c_ulong(self.ident or 0), ctypes.py_object(_Interrupted)
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(*arguments)
                if self.seconds_in_call > LONGEST_CALL + 2 * AFTER_STOP and sys.platform == "linux":
                    os.setpriority(os.PRIO_PROCESS, self.native_id or 0, 19)  # this thread's only


def _submit(key: tuple[str, int], function: Callable[[], Any]) -> tuple[_MethodThread, Future[Any]]:
    outcome: Future[Any] = Future()
    with _LOCK:
        if key not in _THREADS:
            sys.setswitchinterval(min(sys.getswitchinterval(), _SWITCH_INTERVAL))
            _THREADS[key] = _MethodThread(key)
            _THREADS[key].start()
        _THREADS[key].calls.put((function, outcome))
        return _THREADS[key], outcome


class _Compiling(event.Listener):
    def on_start(self, _: object) -> None:
        if isinstance(thread := current_thread(), _MethodThread):
            thread.compiling += 1

    def on_end(self, _: object) -> None:
        if isinstance(thread := current_thread(), _MethodThread):
            thread.began = time.monotonic()
            thread.compiling -= 1


event.register("numba:compiler_lock", _Compiling())
