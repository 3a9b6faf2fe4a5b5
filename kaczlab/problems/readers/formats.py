"""Telling a file's format by its content, through any compression and archive."""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from kaczlab.errors import InputError
from kaczlab.problems.readers import archives
from kaczlab.problems.readers.binary import matlab, matlab_v4, numpy_files
from kaczlab.problems.readers.core.item import Item, Reading
from kaczlab.problems.readers.core.streams import Stream, buffered, drain, peeked, seekable
from kaczlab.problems.readers.core.text import Lines, encoding_of
from kaczlab.problems.readers.exchange import harwell_boeing, libsvm, matrix_market, octave
from kaczlab.problems.readers.pasted import latex, printouts, programs
from kaczlab.problems.readers.tables import table
from kaczlab.problems.readers.workbooks import workbook

_DEEPEST = 3  # a .mtx.gz in a .tar in a .gz
_COMPRESSIONS: dict[bytes, Callable[[Stream], Stream]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_PROGRAM = "a linear program; read it with HiGHS, say, and save its A and b as .mtx or .mat"
_FOREIGN = {
    rb"ARMA_(?!MAT_TXT)": "Armadillo's, but no matrix as text; save it as raw_ascii or coord_ascii",
    rb"Mat Object:.*\n\s*type:": "PETSc's view of a matrix; write it with -mat_view ::ascii_matlab",
    rb"PAR1|ARROW1": "a Parquet or Arrow file; save the table as CSV",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "packed by 7-Zip, RAR or Zstandard; unpack it first",
    rb"\x89HDF|HDF5-based Julia": "HDF5, but not MATLAB's; save it as .mat, .npy or .mtx",
    rb"Octave-1-": "in Octave's own binary format; save it with save -v7",
    rb"RD[XA][23]\n|X\n\0\0\0": "R data; write it with Matrix::writeMM or write.csv",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never loaded; save it as .npy or .npz",
    rb"%PDF|\x89PNG|\xff\xd8\xff": "a document or a picture, not a matrix",
    rb"(?i)\s*<(!doctype|html|\?xml)": "a web page or XML, not a matrix",
    rb"version https://git-lfs": "a Git LFS pointer, not the file itself; run git lfs pull",
    rb"(?ms)(\*[^\n]*\n|\s)*+(NAME\b|ROWS\s+[NLGE]\s).*^(ROWS|COLUMNS)\s*$": f"MPS, {_PROGRAM}",
    rb"(?ims)[^\[]*^ *m(in|ax)imi[sz]e\b[^\[]*^ *subject to[^\[]*\Z": f"LP, {_PROGRAM}",
}
_UNKNOWN = (
    "The file is in none of the known formats: Matrix Market, Harwell-Boeing, MATLAB, NumPy, "
    "a workbook, or a table of numbers. If it is text, it has control characters such as NUL."
)


def items_in(stream: Stream, reading: Reading) -> list[Item]:
    head, stream = peeked(stream, 4096)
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
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return workbook.read
    if head[257:262] == b"ustar":
        return partial(archives.read_tar, read=items_in)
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
    if encoding := encoding_of(head[:1024]):
        return lambda stream, reading: _text(
            Lines(stream, encoding, reading.budget.limits), reading
        )
    raise InputError(_UNKNOWN)


def _text(lines: Lines, reading: Reading) -> list[Item]:
    head = lines.head()
    for reader in (matrix_market, harwell_boeing, octave, libsvm, latex, printouts, programs):
        if reader.recognises(head):
            return reader.read(lines, reading)
    return table.read(lines, reading)


def _zip(stream: Stream, reading: Reading) -> list[Item]:
    archive = zipfile.ZipFile(stream := seekable(stream))
    reading.budget.limits.check_bytes(sum(member.file_size for member in archive.infolist()))
    names = [member.filename for member in archive.infolist() if not member.is_dir()]
    if {"[Content_Types].xml", "mimetype"} & set(names):
        return workbook.read(stream, reading, archive)
    if all(name.endswith(".npy") for name in names):
        return numpy_files.read_npz(archive, reading)
    return archives.read_zip(archive, reading, items_in)
