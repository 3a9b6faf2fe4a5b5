"""The members of a tar or zip archive, each read as a file of its own and never put on disk."""

import re
import tarfile
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import PurePosixPath

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import NO_SHAPE, UNKNOWN_SHAPE, Item, Reading, Role
from kaczlab.problems.readers.core.streams import Stream, buffered
from kaczlab.problems.readers.core.text import quoted

Reader = Callable[[Stream, Reading], list[Item]]
_MOST_MEMBERS = 1000
_MATRIX_SUFFIXES = {".mtx", ".mm", ".rb", ".hb", ".rua", ".rra", ".rsa", ".mat", ".npy", ".npz"}
_MATRIX_SUFFIXES |= {".csv", ".tsv", ".gz", ".bz2", ".xz", ".xlsx", ".xls", ".ods"}
_PROSE = re.compile(r"(?i)(readme|licen[cs]e|copying|notes?|changelog|authors)\b")


def read_zip(archive: zipfile.ZipFile, reading: Reading, read: Reader) -> list[Item]:
    files = (member for member in archive.infolist() if not member.is_dir())
    return _members(((file.filename, archive.open(file)) for file in files), reading, read)


def read_tar(stream: Stream, reading: Reading, read: Reader) -> list[Item]:
    with tarfile.open(fileobj=stream, mode="r|") as archive:
        files = (member for member in archive if member.isfile())
        return _members(((file.name, archive.extractfile(file)) for file in files), reading, read)


def _members(members: Iterable[tuple[str, Stream]], reading: Reading, read: Reader) -> list[Item]:
    """The collection packs NAME/NAME.mtx, with NAME_b.mtx if there is a b, and other files."""
    items: list[Item] = []
    for count, (name, stream) in enumerate(members):
        if count == _MOST_MEMBERS:
            raise InputError(f"The archive has more than {_MOST_MEMBERS:,} files.")
        path = PurePosixPath(name.replace("\\", "/"))
        if not path.name.startswith("."):
            items += _member(path, buffered(stream.read, reading.count_unpacked), reading, read)
    return items


def _member(path: PurePosixPath, stream: Stream, reading: Reading, read: Reader) -> list[Item]:
    stem = re.sub(r"(\.\w+)?(\.(gz|bz2|xz))?$", "", path.name, count=1)
    role: Role = "A" if stem == path.parent.name else ""
    is_side = bool(re.search(r"(?i)(^|_)(b|rhs)$", stem))

    def inside(own: Reading) -> list[Item]:
        own.depth += 1
        if is_side:
            own.vector, own.layout = True, None
        return read(stream, own)

    items = reading.apart(stem, inside, quoted(path.name))
    expected = is_side or path.suffix.lower() in _MATRIX_SUFFIXES

    def placed(item: Item) -> Item:
        if item.shape == UNKNOWN_SHAPE and not expected:
            prose: Role = "text" if _PROSE.match(stem) else ""
            return replace(item, name=stem, shape=NO_SHAPE, kind="unreadable", role=prose)
        if item.role == "b":
            return replace(item, name=stem.removesuffix("_b") + "_b")
        if len(items) > 1 and item.role != "A":
            return replace(item, name=f"{stem}.{item.name}")
        return replace(item, name=stem, role=role)

    return list(map(placed, items))
