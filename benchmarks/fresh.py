"""Measurements that need a process of their own: peak memory, and compiling from cold."""

import multiprocessing
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

import psutil
from threadpoolctl import threadpool_limits

T = TypeVar("T")


def in_a_fresh_process(function: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_on_one_thread, function, *arguments).result()


def _on_one_thread(function: Callable[..., T], *arguments: Any) -> T:
    import scipy.linalg  # noqa: F401  (a BLAS is limited only once it is loaded)

    with threadpool_limits(1):
        return function(*arguments)


def peak_megabytes() -> float:
    """The most memory that this process has held, interpreter and libraries included."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    if sys.platform == "linux":  # where getrusage would report the parent's peak
        with open("/proc/self/status", encoding="ascii") as status:  # noqa: PTH123
            return next(int(line.split()[1]) for line in status if "VmHWM" in line) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
