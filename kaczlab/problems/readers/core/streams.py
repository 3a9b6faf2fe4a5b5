"""Byte streams that are read once, from the front, and never past the limit."""

import io
import zlib
from collections.abc import Callable
from typing import Any, TypeAlias

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import DAMAGED

Stream: TypeAlias = Any  # anything binary with read(size); its kinds share no useful base class
BLOCK = 1 << 18  # bytes or characters at a time: small enough to let other threads run


class _Counted(io.RawIOBase):
    def __init__(self, read: Callable[[int], bytes], count: Callable[[int], object]) -> None:
        self._read, self._count = read, count

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._read(min(len(buffer), BLOCK))
        self._count(len(data))
        buffer[: len(data)] = data
        return len(data)


def buffered(read: Callable[[int], bytes], count: Callable[[int], object] = int) -> Stream:
    """A stream of what `read` delivers. `count` hears the size of each piece, and may refuse it."""
    return io.BufferedReader(_Counted(read, count))


def peeked(stream: Stream, size: int) -> tuple[bytes, Stream]:
    """The first bytes of a stream, and a stream that still begins with them."""
    head = stream.read(size)
    if stream.seekable():
        stream.seek(0)
        return head, stream
    again = io.BytesIO(head)
    return head, buffered(lambda count: again.read(count) or stream.read(count))


def seekable(stream: Stream) -> Stream:
    """The stream itself if it is a file's, or else all that it unpacks to, in memory."""
    return stream if stream.seekable() else io.BytesIO(stream.read())


def exactly(stream: Stream, size: int) -> bytearray:
    """So many bytes. Memory is taken as they arrive, not on a header's word."""
    data = bytearray()
    while len(data) < size:
        data += _some(stream, size - len(data))
    return data


def skip(stream: Stream, size: int) -> None:
    while size > 0:
        size -= len(_some(stream, size))


def drain(stream: Stream) -> None:
    """Read to the end, where a compressed stream keeps its checksum."""
    while stream.read(BLOCK):
        pass


def _some(stream: Stream, most: int) -> bytes:
    if not (data := stream.read(min(most, BLOCK))):
        raise InputError(f"{DAMAGED}: it ends in the middle of an array.")
    return data


class Inflated:
    """What the next `size` bytes of a stream hold, compressed by zlib."""

    def __init__(self, stream: Stream, size: int) -> None:
        self._stream, self._left, self._zlib = stream, size, zlib.decompressobj()

    def read(self, size: int) -> bytes:
        while not self._zlib.eof:
            if not (packed := self._zlib.unconsumed_tail):
                packed = _some(self._stream, self._left)
                self._left -= len(packed)
            if data := self._zlib.decompress(packed, size):
                return data
        skip(self._stream, self._left)
        self._left = 0
        return b""
