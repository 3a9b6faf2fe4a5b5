"""What `compare`, `profile` and the viewer share: their keywords, one BLAS thread, and saving."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from inspect import signature
from os import PathLike
from pathlib import Path
from threading import Lock
from typing import Any

from threadpoolctl import threadpool_limits

from kaczlab.errors import InputError
from kaczlab.solvers.api import solve
from kaczlab.solvers.options import Options

_OPTIONS = signature(solve).parameters.keys() & signature(Options).parameters.keys()
_LIMITS, _USERS, _LOCK = ExitStack(), set[object](), Lock()


def options_of(function: str, keywords: dict[str, Any]) -> Options:
    if unknown := keywords.keys() - _OPTIONS:
        raise TypeError(f"{function}() got an unexpected keyword argument {min(unknown)!r}")
    return Options(**keywords)


def check_choice(name: str, value: object, choices: Iterable[str]) -> None:
    if value not in list(choices):
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """So that CPU times compare. The limit is the process's, so it ends with its last user."""
    with _LOCK:
        if not _USERS:
            _LIMITS.enter_context(threadpool_limits(1, user_api="blas"))
        _USERS.add(user := object())
    try:
        yield
    finally:
        with _LOCK:
            _USERS.remove(user)
            if not _USERS:
                _LIMITS.close()


def write(
    path: str | PathLike[str], kinds: Iterable[str], content: Callable[[str], str | bytes]
) -> None:
    """`content` takes the suffix, without its dot. The file is opened only once that is made."""
    target = Path(path)
    check_choice(
        f"The suffix of {target.name}", target.suffix.lower(), [f".{kind}" for kind in kinds]
    )
    made = content(target.suffix[1:].lower())
    target.write_bytes(made.encode(errors="replace") if isinstance(made, str) else made)
