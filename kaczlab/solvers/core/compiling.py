"""How kernels are compiled: without the GIL, and cached on disk."""

from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from pickle import UnpicklingError
from typing import Any

from numba import config, njit
from numba.core.caching import FunctionCache

JIT = not config.DISABLE_JIT  # type: ignore[attr-defined]

# Sums may be reordered, which lets them vectorise. NaN and infinity keep their meaning.
# Kernels allocate nothing, so they do without reference counts, which would double a row step.
_FLAGS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
    "_nrt": False,
}


def _shared_code_digest() -> str:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    return sha256(b"".join(s for s in sources if b"@inlined" in s)).hexdigest()[:8]


_DIGEST = _shared_code_digest()


class _OptionalCache(FunctionCache):
    """A cache that cannot be read or written, as on a full disk, costs only a compilation."""

    def load_overload(self, *arguments: Any) -> Any:
        with suppress(OSError, EOFError, UnpicklingError):
            return super().load_overload(*arguments)
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().save_overload(*arguments)


def kernel(function: Callable[..., Any], **flags: Any) -> Any:
    """Compile a function that Python calls."""
    # Numba notices only edits to the kernel's own file. The cache file is named after the
    # function, so this digest also retires it when an @inlined function changes elsewhere.
    function.__qualname__ += f"_{_DIGEST}"
    compiled = uncached_kernel(function, **flags)
    if JIT:
        with suppress(RuntimeError):  # Numba found no folder that it may write to
            compiled._cache = _OptionalCache(function)
    return compiled


def strict_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that rounds each operation as it is written, which compensated sums need."""
    return kernel(function, fastmath=False)


def uncached_kernel(function: Callable[..., Any], **flags: Any) -> Any:
    """Compile a function that Python calls, anew in each process."""
    return njit(nogil=True, **_FLAGS | flags)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a function into each kernel that calls it."""
    return njit(inline="always", **_FLAGS)(function)
