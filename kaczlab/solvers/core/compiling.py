"""How kernels are compiled: without the GIL, and cached on disk."""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba import config, njit

from kaczlab.common.kernel_cache import cached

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


def kernel(function: Callable[..., Any], **flags: Any) -> Any:
    """Compile a function that Python calls."""
    # Numba notices only edits to the kernel's own file. The cache file is named after the
    # function, so this digest also retires it when an @inlined function changes elsewhere.
    function.__qualname__ += f"_{_DIGEST}"
    return cached(uncached_kernel(function, **flags))


def strict_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that rounds each operation as it is written, which compensated sums need."""
    return kernel(function, fastmath=False)


def uncached_kernel(function: Callable[..., Any], **flags: Any) -> Any:
    """Compile a function that Python calls, anew in each process."""
    return njit(nogil=True, **_FLAGS | flags)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a function into each kernel that calls it."""
    return njit(inline="always", **_FLAGS)(function)
