"""The folder of a site. With its list of what was written, no other file is overwritten."""

import json
import os
from collections.abc import Iterable, Mapping
from hashlib import sha256
from pathlib import Path, PurePath

from kaczlab.errors import InputError

WRITTEN = "kaczlab-files.json"


class SiteFolder:
    """A file counts as written here while it has a checksum that the list gives for its name."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._checksums = self._read_list()

    def check(self, names: Iterable[str]) -> None:
        """Raises InputError if one of these files could not be written."""
        for name in names:
            path = self._path / name
            above = next(one for one in path.absolute().parents if one.exists())
            if not above.is_dir():
                raise InputError(f"{above} is a file, where the site needs a folder.")
            if not os.access(above, os.W_OK):
                raise InputError(f"Cannot write to {above}: there is no permission.")
            if (path.exists() or path.is_symlink()) and not self._is_ours(name):
                raise _foreign(path)

    def write(self, files: Mapping[str, bytes]) -> None:
        """Also removes what an earlier site had and this one lacks."""
        self.check(files)
        earlier = {name: sums for name, sums in self._checksums.items() if self._is_ours(name)}
        present = {name: [_checksum(content)] for name, content in files.items()}
        both = {
            name: [*earlier.get(name, ()), *present.get(name, ())] for name in earlier | present
        }
        self._put(WRITTEN, _listed(both))  # so that it can be run again after an interruption
        for name, content in files.items():
            self._put(name, content)
        for name in earlier.keys() - present.keys():
            (self._path / name).unlink()
        self._put(WRITTEN, _listed(present))

    def _read_list(self) -> dict[str, list[str]]:
        path = self._path / WRITTEN
        try:
            listed = json.loads(path.read_bytes())["written by kaczlab publish"]
            return {name: list(sums) for name, sums in listed.items()}
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except (ValueError, LookupError, TypeError, AttributeError):
            raise _foreign(path) from None

    def _is_ours(self, name: str) -> bool:
        path, is_inside = self._path / name, not PurePath(name).anchor and ".." not in name
        is_plain = is_inside and path.is_file() and not path.is_symlink()
        return is_plain and _checksum(path.read_bytes()) in self._checksums.get(name, ())

    def _put(self, name: str, content: bytes) -> None:
        path = self._path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_name(f".{_checksum(content)}")
        try:
            unfinished.write_bytes(content)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)


def _foreign(path: Path) -> InputError:
    return InputError(
        f"{path} was not written by kaczlab publish, or has been changed since. "
        "Move it away, or choose another folder."
    )


def _listed(checksums: Mapping[str, list[str]]) -> bytes:
    return json.dumps({"written by kaczlab publish": checksums}, indent=1).encode()


def _checksum(content: bytes) -> str:
    return sha256(content).hexdigest()
