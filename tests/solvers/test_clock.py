"""What the solver's clock leaves out."""

import gc
from itertools import count
from threading import get_ident

import pytest
from numba.core.compiler_lock import global_compiler_lock

from kaczlab.solvers.core import clock


@pytest.mark.slow
def test_compiling_and_collecting_are_not_counted(monkeypatch):
    """On a clock that stands still, but for the jumps that are made here."""
    now, steps = [0], count(1)

    def jump(*_):
        now[0] += 10 ** next(steps)

    class Garbage:
        __del__ = jump

    ours, real = get_ident(), clock._now
    monkeypatch.setattr(clock, "_now", lambda: now[0] if get_ident() == ours else real())
    monkeypatch.setattr(clock._uncounted, "seconds", 0.0)
    jump()
    with global_compiler_lock, global_compiler_lock:
        jump()
    cycle = Garbage()
    cycle.itself = cycle
    gc.collect()  # makes it old, so that no small collection finds it
    del cycle
    gc.collect()
    assert (now[0], clock.working_time()) == (1110, 10)
