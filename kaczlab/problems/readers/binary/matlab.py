"""MATLAB's binary files of level 5, which -v6 and -v7 write."""

import struct
from collections.abc import Iterator
from math import prod

import numpy as np

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import (
    DAMAGED,
    Item,
    Reading,
    failing,
    holding,
    no_matrix,
    too_many_dimensions,
)
from kaczlab.problems.readers.core.numbers import joined
from kaczlab.problems.readers.core.sparse import from_compressed
from kaczlab.problems.readers.core.streams import Inflated, Stream, drain, exactly, skip

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8"}
_TYPES |= {13: "u8", 16: "u1"}
_INT32, _ARRAY, _COMPRESSED = 5, 14, 15  # kinds of element
_CELL, _STRUCT, _TEXT, _SPARSE, _NUMERIC, _OPAQUE = 1, 2, 4, 5, range(6, 16), 17  # classes of array
_COMPLEX, _LOGICAL = 0x800, 0x200
_LONGEST_NAMES = 1 << 20
_DEEPEST = 8
AS_NUMBERS = "; convert it with double or table2array before saving"


class Element:
    """The next `size` bytes of a stream, which are made of tagged parts."""

    def __init__(self, stream: Stream, size: int, order: str) -> None:
        self.stream, self.left, self.order = stream, size, order
        self._tag = bytearray()  # that has been looked at, but not used

    def read(self, size: int) -> bytes:
        data = self.stream.read(min(size, self.left))
        self.left -= len(data)
        return data

    def child(self) -> "Element":
        kind, size = struct.unpack(f"{self.order}II", exactly(self, 8))
        if kind != _ARRAY:
            raise InputError(f"{DAMAGED}: an array is missing.")
        return Element(self, size, self.order)

    def next_type(self) -> int:
        self._tag = self._tag or exactly(self, 8)
        return struct.unpack(f"{self.order}II", self._tag)[0] & 0xFFFF

    def numbers(self, most: float, logicals: int = 0) -> Array:
        """Up to `most` numbers. MATLAB tags the bytes of so many `logicals` as doubles."""
        tag, self._tag = self._tag or exactly(self, 8), bytearray()
        kind, size = struct.unpack(f"{self.order}II", tag)
        small = kind >> 16  # up to four bytes share the tag with their size
        kind, size = kind & 0xFFFF, small or size
        kind = 2 if kind == 9 and size < 8 * logicals else kind
        if kind not in _TYPES or size > most * int(_TYPES[kind][1]):
            raise InputError(f"{DAMAGED}: an array does not match its header.")
        data = tag[4 : 4 + size] if small else exactly(self, size)
        skip(self, 0 if small else min(-size % 8, self.left))
        return np.frombuffer(data, self.order + _TYPES[kind])


def read(stream: Stream, reading: Reading) -> list[Item]:
    order = "<" if exactly(stream, 128).endswith(b"IM") else ">"
    items: list[Item] = []
    total = 0
    while tag := stream.read(8):
        kind, size = struct.unpack(f"{order}II", tag)
        if kind not in (_ARRAY, _COMPRESSED):
            raise InputError(f"{DAMAGED}: a variable is neither an array nor compressed.")
        inflated = Element(Inflated(stream, size), 2**32 + 8, order)
        element = inflated.child() if kind == _COMPRESSED else Element(stream, size, order)
        total += element.left
        reading.budget.limits.check_bytes(total)
        items += _arrays(element, None, reading, 0)
        if kind == _COMPRESSED:
            drain(inflated)
    return items


def _arrays(element: Element, name: str | None, reading: Reading, depth: int) -> list[Item]:
    """The matrices in one array, which may be a struct or a cell array of further ones."""
    items = list(_contents(element, name, reading, depth)) if element.left else []
    skip(element, element.left)
    return items


def _contents(element: Element, name: str | None, reading: Reading, depth: int) -> Iterator[Item]:
    flags, room = map(int, element.numbers(2))
    kind = flags & 0xFF
    shape = () if kind == _OPAQUE else tuple(map(int, element.numbers(64)))
    own = _text(element.numbers(_LONGEST_NAMES).tobytes())
    if not (name := name or own):  # MATLAB's private workspace for objects has no name
        return
    while shape[2:] and shape[-1] == 1:
        shape = shape[:-1]
    if kind in (_CELL, _STRUCT) and depth < _DEEPEST:
        for child in _children(element, name, kind, prod(shape)):
            yield from _arrays(element.child(), child, reading, depth + 1)
    elif kind == _TEXT:
        yield no_matrix(name, "text")
    elif kind not in (_SPARSE, *_NUMERIC):
        yield no_matrix(name, "an object", AS_NUMBERS)
    elif len(shape) != 2:
        yield too_many_dimensions(name, shape)
    else:
        sparse = kind == _SPARSE or _is_octaves_sparse(flags, element)
        try:
            reading.budget.check_matrix(*shape, room if sparse else prod(shape))
        except InputError as error:
            yield failing(error, name, shape, sparse)
        else:
            matrix = (
                _sparse(element, shape, flags, room) if sparse else _dense(element, shape, flags)
            )
            reading.budget.hold()
            yield holding(matrix, name)


def _is_octaves_sparse(flags: int, element: Element) -> bool:
    """Octave gives a sparse logical matrix the class of a dense one. Indices follow, though."""
    return bool(flags & _LOGICAL) and element.next_type() == _INT32


def _children(element: Element, name: str, kind: int, count: int) -> Iterator[str]:
    if kind == _CELL:
        yield from (f"{name}{{{k + 1}}}" for k in range(count))
        return
    (width,) = map(int, element.numbers(1))
    names = element.numbers(_LONGEST_NAMES).tobytes()
    fields = [_text(names[at : at + width]) for at in range(0, len(names), width or 1)]
    for k in range(count if fields else 0):
        yield from (f"{name}{f'({k + 1})' * (count > 1)}.{field}" for field in fields)


def _text(data: bytes | bytearray) -> str:
    return data.partition(b"\0")[0].decode(errors="replace")


def _values(element: Element, flags: int, most: int) -> Array:
    real = element.numbers(most)
    return joined(real, element.numbers(most)) if flags & _COMPLEX else real


def _dense(element: Element, shape: tuple[int, int], flags: int) -> Array:
    return _values(element, flags, prod(shape)).reshape(shape, order="F")


def _sparse(element: Element, shape: tuple[int, int], flags: int, room: int) -> MatrixLike:
    rows, starts = element.numbers(max(room, 1)), element.numbers(shape[1] + 1)
    if flags & _LOGICAL:
        values = element.numbers(max(room, 1), logicals=int(starts[-1])) != 0
    else:
        values = _values(element, flags, max(room, 1))
    return from_compressed(starts, rows, values, shape)
