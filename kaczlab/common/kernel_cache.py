"""Numba's cache on disk, made optional: where it fails, a kernel is only compiled again.

With `cache=True` a full disk raises from the call that compiles. Numba has no public way to
prevent that, so this module uses two private names: `FunctionCache` and a dispatcher's `_cache`.
"""

from contextlib import suppress
from pickle import UnpicklingError
from typing import Any

from numba.core.caching import FunctionCache

_FAILURES = (OSError, EOFError, UnpicklingError)


class _OptionalCache(FunctionCache):
    def load_overload(self, *arguments: Any) -> Any:
        with suppress(*_FAILURES):
            return super().load_overload(*arguments)
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(*_FAILURES):
            super().save_overload(*arguments)


def cached(compiled: Any) -> Any:
    """Give the result of `njit` a cache, if there is a folder that Numba may write to."""
    if hasattr(compiled, "py_func"):  # under NUMBA_DISABLE_JIT=1 it is a plain function
        with suppress(RuntimeError):
            compiled._cache = _OptionalCache(compiled.py_func)
    return compiled
