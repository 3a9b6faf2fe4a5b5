"""Text in any encoding and with any line ends, as numbered lines of plain characters."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

import numpy as np

from kaczlab.errors import InputError
from kaczlab.problems.limits import DEFAULT_LIMITS, Limits
from kaczlab.problems.readers.core.streams import BLOCK, Stream

LONGEST_LINE = 250_000_000  # a row of ten million numbers in full precision
_MOST_SKIPPED = 30_000_000  # characters without entries, which take about a second to pass over
_LINE_WEIGHT = 100  # characters that take as long as one more line does
_COMMENT = re.compile(r"[%#].*|/(?<!\d/)/.*")
_CONTENT = re.compile(r"\n[ \t]*+[^\s%#/]")
_GAP_OR_DIGIT = bytes.maketrans(b"\t\n,;|&[{(123456789", b" " * 9 + b"0" * 9)
_HEAD_LINES, _HEAD_WIDTH, _BLOCK_LINES = 256, 500, 20_000
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_NUMBER = re.compile(r"(?i)\b(?:\d|true|false)")
_SEARCHED = 10_000  # characters of a block, for a number

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2212\ufe63", "-")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", None)
    | dict.fromkeys("\u0085\u2028\u2029", "\n")
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
    | dict.fromkeys("⎡⎢⎣⎛⎜⎝", "[")  # as symbolic packages draw brackets
    | dict.fromkeys("⎤⎥⎦⎞⎟⎠", "]")
    | dict.fromkeys("│┆┃║", "|")  # and as tables are drawn
    | {"ⅈ": "I", "“": '"', "”": '"', "’": "'"}
)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 come from Windows' code page, more often than not."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("kaczlab-windows", _as_windows)


def encoding_of(head: bytes) -> str | None:
    """The encoding of a file that begins so, or None if it is not text."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) / 3 and 0 not in head[low::2]:
            return encoding
    return None if re.search(rb"[\x00-\x08\x0e-\x19]", head.rstrip(b"\0") or head) else "utf-8"


class Lines:
    """The lines of a text, without their ends. `number` is that of the last one handed out."""

    def __init__(self, stream: Stream, encoding: str, limits: Limits = DEFAULT_LIMITS) -> None:
        self._stream, self._is_utf8, self._limits = stream, encoding == "utf-8", limits
        self._decoder = io.IncrementalNewlineDecoder(
            codecs.getincrementaldecoder(encoding)("kaczlab-windows"), translate=True
        )
        self._ready: list[str] = []
        self._unfinished: list[str] = []
        self.number = self._at = self._skipped = self._in_line = 0
        self.cut = False  # whether the text has ended in the middle of a line

    @classmethod
    def of(cls, lines: list[str], first: int = 1) -> "Lines":
        """Lines that are at hand already, the first of them with that number."""
        part = cls(io.BytesIO(), "utf-8")
        part._ready, part.number = lines, first - 1
        return part

    def peek(self, count: int) -> list[str]:
        while len(self._ready) - self._at < count and self._fill():
            pass
        return self._ready[self._at : self._at + count]

    def head(self) -> list[str]:
        """The beginnings of the first lines, by which a format is recognised."""
        count = 1
        while count < _HEAD_LINES and sum(map(len, self.peek(count))) < BLOCK:
            count *= 2
        return [line[:_HEAD_WIDTH] for line in self.peek(count)]

    def take(self, count: int) -> list[str]:
        lines = self.peek(count)
        self._at += len(lines)
        self.number += len(lines)
        return lines

    def blocks(self) -> Iterator[tuple[int, list[str]]]:
        """The remaining lines, some thousands at a time, with the number of the first."""
        while self.peek(1):
            yield self.number + 1, self.take(min(len(self._ready) - self._at, _BLOCK_LINES))

    def unsplit(self) -> Iterator[tuple[int, bytes]]:
        """The remaining lines as `blocks` gives them, but with their ends and as UTF-8."""
        piece: bytes | None = "".join(f"{line}\n" for line in self._ready[self._at :]).encode()
        self._ready, self._at = [], 0
        while piece is not None:
            first = self.number + 1
            self.number += int(np.count_nonzero(np.frombuffer(piece, np.uint8) == ord("\n")))
            yield first, piece
            piece = self._whole_lines_as_bytes()

    def rest(self) -> str:
        """The remaining text. Its numbers are counted as it comes, before any is parsed."""
        pieces, count = [], 0
        for _, piece in self.unsplit():
            pieces.append(piece)
            if (count := count + _count_numbers(piece)) > BLOCK:
                self._limits.check("entries", count, "numbers")
        return b"".join(pieces).decode()

    def _whole_lines_as_bytes(self) -> bytes | None:
        """Plain ASCII with a number near its start needs no decoding."""
        data = self._stream.read(BLOCK)
        simple = self._is_utf8 and data.isascii() and not any(self._decoder.getstate())
        simple = simple and not any(mark in data for mark in b"\r%#/")
        if simple and re.match(rb"(?s).{0,99}?\b\d\w*\n", data):
            end = data.rindex(b"\n") + 1
            piece = b"".join(["".join(self._unfinished).encode(), memoryview(data)[:end]])
            self._unfinished = [data[end:].decode()]
            return piece
        text = self._whole_lines(data)
        return None if text is None else text.encode()

    def __iter__(self) -> Iterator[str]:
        while lines := self.take(1):
            yield lines[0]

    def _fill(self) -> bool:
        if text := self._whole_lines(self._stream.read(BLOCK)):
            self._ready, self._at = self._ready[self._at :] + text.split("\n")[:-1], 0
        return text is not None

    def _whole_lines(self, data: bytes) -> str | None:
        """The lines that the stream's next block completes. None at the end."""
        text = plain(self._decoder.decode(data, final=not data))
        self._skipped += 0 if _NUMBER.search(text, 0, _SEARCHED) else len(text)
        whole = ""
        if end := text.rfind("\n") + 1:
            whole, self._unfinished = "".join([*self._unfinished, text[:end]]), []
        self._unfinished.append(text[end:])
        self._in_line = (
            0 if end or len(data) < BLOCK else self._in_line + _count_numbers(text.encode())
        )
        self._limits.check("entries", self._in_line, "numbers")  # before it is split
        if len(self._unfinished) * BLOCK > LONGEST_LINE:
            raise InputError(f"A line is longer than {LONGEST_LINE:,} characters.")
        if not data:
            last, self._unfinished = "".join(self._unfinished).rstrip("\0\x1a"), []  # old end marks
            whole, self.cut = whole + f"{last}\n" * bool(last), self.cut or bool(last)
        self._count_skipped(whole)
        return whole if whole or data else None

    def _count_skipped(self, text: str) -> None:
        """A small packed file can hold gigabytes of comments. Lines with content offset them."""
        lines = content = text.count("\n")
        if "%" in text or "#" in text or "//" in text or "\n\n" in text:
            content = len(_CONTENT.findall(f"\n{text}"))
            self._skipped += len(text) - len(_COMMENT.sub("", text))
        content *= bool(_NUMBER.search(text, 0, _SEARCHED))
        self._skipped = max(0, self._skipped + _LINE_WEIGHT * (lines - 4 * content))
        if self._skipped > _MOST_SKIPPED:
            raise InputError("The text goes on for too long with no number outside its comments.")


def _count_numbers(text: bytes) -> int:
    return (b" " + text).translate(_GAP_OR_DIGIT, b"+-.").count(b" 0")


def plain(text: str) -> str:
    """Without a terminal's colours, and with ASCII for its look-alikes."""
    text = _COLOUR.sub("", text) if "\x1b" in text else text
    return text if text.isascii() else text.translate(_PLAIN)


def quoted(text: str) -> str:
    """A piece of a file, fit to stand in a message."""
    text = " ".join(text[:200].split())
    shown = "".join(islice((c for c in text if unicodedata.category(c)[0] != "C"), 40))
    return f"“{shown}{'…' * (len(text) > 40)}”"


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"
