"""Telling a file's format by its content, through any compression and archive."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

from kaczlab.arrays import MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.limits import TooLargeError
from kaczlab.problems.readers.binary import matlab, matlab_v4, numpy_files
from kaczlab.problems.readers.core.item import UNKNOWN_SHAPE, Item, Reading, Role, failing
from kaczlab.problems.readers.core.streams import Stream, buffered, drain, peeked, seekable
from kaczlab.problems.readers.core.text import Lines, encoding_of, quoted
from kaczlab.problems.readers.exchange import harwell_boeing, matrix_market, octave
from kaczlab.problems.readers.pasted import brackets, printouts
from kaczlab.problems.readers.tables import table

_DEEPEST = 3  # a .mtx.gz in a .tar in a .gz
_MOST_MEMBERS = 1000
_MATRIX_SUFFIXES = {".mtx", ".mm", ".rb", ".hb", ".rua", ".rra", ".rsa", ".mat", ".npy", ".npz"}
_MATRIX_SUFFIXES |= {".csv", ".tsv", ".gz", ".bz2", ".xz"}  # other members need not be matrices
_COMPRESSIONS: dict[bytes, Callable[[Stream], Stream]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_WORKBOOK = "a spreadsheet or another office document; save the sheet as CSV"
_FOREIGN = {
    rb"\xd0\xcf\x11\xe0": _WORKBOOK,
    rb"\x89HDF|HDF5-based Julia": "HDF5, but not MATLAB's; save it as .mat, .npy or .mtx",
    rb"Octave-1-": "in Octave's own binary format; save it with save -v7",
    rb"RD[XA][23]\n|X\n\0\0\0": "R data; write it with Matrix::writeMM or write.csv",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never loaded; save it as .npy or .npz",
    rb"%PDF|\x89PNG|\xff\xd8\xff": "a document or a picture, not a matrix",
    rb"(?i)\s*<(!doctype|html|\?xml)": "a web page or XML, not a matrix",
    rb"version https://git-lfs": "a Git LFS pointer, not the file itself; run git lfs pull",
}
_UNKNOWN = (
    "The file is in none of the known formats: Matrix Market, Harwell-Boeing, MATLAB, NumPy, "
    "or a table of numbers."
)


def items_in(stream: Stream, reading: Reading) -> list[Item]:
    head, stream = peeked(stream, 1024)
    if not head:
        raise InputError("The file is empty.")
    if reading.depth > _DEEPEST:
        raise InputError("The file has too many archives within archives.")
    for magic, unpacking in _COMPRESSIONS.items():
        if head.startswith(magic):
            unpacked = buffered(unpacking(stream).read, reading.count_unpacked)
            items = items_in(unpacked, replace(reading, depth=reading.depth + 1))
            drain(unpacked)
            return items
    return _reader(head)(stream, reading)


def _reader(head: bytes) -> Callable[[Stream, Reading], list[Item]]:
    if head.startswith(b"\x93NUMPY"):
        return numpy_files.read_npy
    if head.startswith(b"PK\3\4"):
        return _zip
    if head[257:262] == b"ustar":
        return _tar
    for magic, what in _FOREIGN.items():
        if re.match(magic, head):
            raise InputError(f"The file is {what}.")
    if head[124:128] in (b"\0\1IM", b"\1\0MI") or head.startswith(b"MATLAB 5.0 MAT-file"):
        return matlab.read
    if head[512:516] == b"\x89HDF" or head.startswith(b"MATLAB 7.3 MAT-file"):
        from kaczlab.problems.readers.binary import matlab_hdf5  # h5py is slow to import

        return matlab_hdf5.read
    if matlab_v4.header(head):
        return matlab_v4.read
    if encoding := encoding_of(head):
        return lambda stream, reading: _text(Lines(stream, encoding), reading)
    raise InputError(_UNKNOWN)


def _text(lines: Lines, reading: Reading) -> list[Item]:
    head = lines.peek(12)
    if any(map(matrix_market.BANNER.match, head)):
        return matrix_market.read(lines, reading)
    for reader in (harwell_boeing, octave, brackets, printouts):
        if reader.recognises(head):
            return reader.read(lines, reading)
    return table.read(lines, reading)


def _zip(stream: Stream, reading: Reading) -> list[Item]:
    archive = zipfile.ZipFile(seekable(stream))
    reading.limits.check_bytes(sum(member.file_size for member in archive.infolist()))
    names = [member.filename for member in archive.infolist() if not member.is_dir()]
    if {"[Content_Types].xml", "mimetype"} & set(names):
        raise InputError(f"The file is {_WORKBOOK}.")
    if all(name.endswith(".npy") for name in names):
        return numpy_files.read_npz(archive, reading)
    return _members(((name, archive.open(name)) for name in names), reading)


def _tar(stream: Stream, reading: Reading) -> list[Item]:
    with tarfile.open(fileobj=stream, mode="r|") as archive:
        files = (member for member in archive if member.isfile() and not member.issparse())
        return _members(((file.name, archive.extractfile(file)) for file in files), reading)


def _members(members: Iterable[tuple[str, Stream]], reading: Reading) -> list[Item]:
    """The collection packs NAME/NAME.mtx, with NAME_b.mtx if there is a b, and other files."""
    items: list[Item] = []
    for count, (name, stream) in enumerate(members):
        if count == _MOST_MEMBERS:
            raise InputError(f"The archive has more than {_MOST_MEMBERS:,} files.")
        path = PurePosixPath(name)
        if not path.name.startswith("."):
            items += _member(path, buffered(stream.read, reading.count_unpacked), reading)
    return items


def _member(path: PurePosixPath, stream: Stream, reading: Reading) -> list[Item]:
    stem = re.sub(r"(\.\w+)?(\.(gz|bz2|xz))?$", "", path.name, count=1)
    role: Role = "A" if stem == path.parent.name else ""
    own = replace(reading, notes=[], depth=reading.depth + 1)
    try:
        items = items_in(stream, own)
    except TooLargeError:
        raise
    except InputError as error:
        if path.suffix.lower() not in _MATRIX_SUFFIXES:
            return []
        named = InputError(f"In {quoted(path.name)}: {error}")
        return [replace(failing(named, stem, UNKNOWN_SHAPE, False), role=role)]

    def read(item: Item) -> MatrixLike:
        matrix = item.read()
        for sentence in own.notes:
            reading.note(sentence)
        return matrix

    def placed(item: Item) -> Item:
        if item.role == "b":
            return replace(item, name=stem.removesuffix("_b") + "_b", read=partial(read, item))
        name = f"{stem}.{item.name}" if len(items) > 1 and not item.role else stem
        its_role = role if name == stem else ""
        return replace(item, name=name, role=its_role, read=partial(read, item))

    return list(map(placed, items))
