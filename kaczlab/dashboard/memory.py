"""Handing the memory of closed tabs back to the system."""

import asyncio
import ctypes
import gc
import os
import sys

DELAY = 3.0  # seconds, so that a class that leaves together is cleared up after once
_ALLOCATOR = {
    "PYTHONMALLOC": "malloc",
    # glibc would raise these by itself, and then keep up to 64 MB spare for each thread.
    "MALLOC_MMAP_THRESHOLD_": "2000000",
    "MALLOC_TRIM_THRESHOLD_": "4000000",
}


def restart_on_malloc() -> None:
    """If this process is `kaczlab serve` on Linux, begin it again with glibc's allocator.

    Python's own returns only wholly empty blocks of 1 MB, and a class leaves next to none: the
    server would stay at its peak. The price is that pages take longer to build.
    """
    if sys.platform == "linux" and sys.argv[1:2] == ["serve"] and "PYTHONMALLOC" not in os.environ:
        command = [sys.executable, *sys.orig_argv[1:]]
        os.execve(sys.executable, command, {**_ALLOCATOR, **os.environ})


class Janitor:
    def __init__(self) -> None:
        self._due = False

    def tab_closed(self, _: object) -> None:
        if not self._due:
            self._due = True
            asyncio.get_running_loop().call_later(DELAY, self._clear_up)

    def _clear_up(self) -> None:
        self._due = False
        gc.collect()
        # Unless asked, glibc keeps freed memory for each thread's later use.
        if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
            trim(0)
