"""The files that a command writes: checked before the work, and never left half written."""

import os
from contextlib import suppress
from pathlib import Path

from kaczlab.errors import InputError


def check_suffix(path: Path, *suffixes: str) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"The name of {path} must end in {' or '.join(suffixes)}.")


def check_target(path: Path, *inputs: str | Path | None) -> None:
    if not os.path.isdir(path.parent):  # noqa: PTH112, as it never raises
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"Cannot write {path}: it is a folder.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"Cannot write {path}: its folder is read-only.")
    for source in filter(None, inputs):
        with suppress(OSError):
            if path.samefile(source):
                raise InputError(f"Writing {path} would overwrite the input.")


def write(path: Path, data: bytes) -> None:
    target = path.resolve()
    partial = target.with_name(f".kaczlab-{os.getpid()}.part")
    try:
        partial.write_bytes(data)
        partial.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            partial.unlink()
