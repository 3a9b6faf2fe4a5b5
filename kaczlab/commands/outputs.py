"""The files that a command writes: checked before the work, and never left half written."""

import os
import stat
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
    """A file that is replaced keeps its mode, and its owner and group where that is allowed."""
    target = path.resolve()
    partial = target.with_name(f".kaczlab-{os.getpid()}.part")
    try:
        before = target.stat() if target.exists() else None
        if before and not stat.S_ISREG(before.st_mode):  # a pipe or a device is not replaced
            target.write_bytes(data)
            return
        partial.touch(0o600 if before else 0o666)
        partial.write_bytes(data)
        if before:
            with suppress(OSError, AttributeError):  # Windows has no chown
                os.chown(partial, before.st_uid, before.st_gid)
            partial.chmod(stat.S_IMODE(before.st_mode))
        partial.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            partial.unlink()
