"""Handing the memory of closed tabs back to the system."""

import asyncio
import ctypes
import gc
import sys

DELAY = 3.0  # seconds, so that a class that leaves together is cleared up after once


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
