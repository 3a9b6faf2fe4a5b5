"""The first start, which compiles the kernels, against the next, which finds them on disk."""

import os
import time
from tempfile import TemporaryDirectory
from unittest.mock import patch

from numba.core import event

import kaczlab
from benchmarks.fresh import in_a_fresh_process
from benchmarks.measuring import heading, row
from benchmarks.systems import FIVE, system


def first_start() -> None:
    heading("Starting", ["methods", "start", "seconds", "functions compiled"])
    for label, methods in (("the first screen's five", FIVE), ("auto", ("auto",))):
        with TemporaryDirectory() as cache, patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
            for start in ("first", "second"):
                row([label, start, *in_a_fresh_process(_start, methods)])


def _start(methods: tuple[str, ...]) -> tuple[str, int]:
    """The time that the solves took beyond their own."""
    A, b = system("random")
    with event.install_recorder("numba:compile") as recorder:
        start = time.perf_counter()
        solving = sum(kaczlab.solve(A, b, method).seconds for method in methods)
        seconds = time.perf_counter() - start - solving
    return f"{seconds:.1f}", len(recorder.buffer) // 2  # a start and an end for each
