"""A compiled parser for lines of ordinary numbers, which gives the same bits as Python's float.

SciPy's parser of Matrix Market ignores the rest of a line once it has its numbers: it takes
1.5D+03 for 1.5, and `1 1.0 2` for the entry 0. To check its input first takes as long as to parse.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numba import config, njit

from kaczlab.common.arrays import Array
from kaczlab.common.kernel_cache import cached

Place: TypeAlias = np.uint64  # in the text; unsigned, which spares the test for a negative index
_ONE = np.uint64(1)
_FLAGS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}  # no fast math: roundings count
_TAB, _END, _BLANK, _PLUS, _MINUS, _POINT, _ZERO, _D, _E = b"\t\n +-.0de"
_LOWER_CASE = 32  # the bit that tells e from E
_FULL = 10**17  # below it, an integer of 64 bits has room for another digit
_EACH_BYTE = 0x0101010101010101
_LARGEST_POWER = 250  # beyond it, the smaller half of a product would lose bits
_SPLITTER = 2.0**27 + 1
_ERROR_BOUND = 2.0**-90  # on the relative error of a product in two doubles


def _in_two_doubles(exact: Fraction) -> tuple[float, float]:
    return float(exact), float(exact - Fraction(float(exact)))


_POWERS = np.array(
    [_in_two_doubles(Fraction(10) ** k) for k in range(-_LARGEST_POWER, _LARGEST_POWER + 1)]
)


def parsed(text: bytes, lines: int, wholes: int, decimals: int) -> tuple[Array, Array] | None:
    """Each line's whole numbers, a column a line, and its decimal numbers, a row a line.

    None if a line holds anything else, or if the rounding of a number is uncertain.
    """
    if config.DISABLE_JIT:  # type: ignore[attr-defined]
        return None
    found = np.empty((wholes, lines), np.int32), np.empty((lines, decimals))
    padded = np.frombuffer(text + bytes(8), np.uint8)
    return found if _parse(padded, *found, _POWERS) == len(text) else None


def _inlined(function: Callable[..., Any]) -> Any:
    return njit(forceinline=True, **_FLAGS)(function)


@cached
@njit(nogil=True, **_FLAGS)
def _parse(text: Array, wholes: Array, decimals: Array, powers: Array) -> int:
    """How many bytes the lines took, or −1. No loop passes the zeros that end the text."""
    at = np.uint64(0)
    for line in range(len(decimals)):
        for field in range(len(wholes)):
            wholes[field, line], at = _whole(text, _past_blanks(text, at))
            if wholes[field, line] < 0 or text[at] > _BLANK:
                return -1
        for field in range(decimals.shape[1]):
            decimals[line, field], at = _decimal(text, _past_blanks(text, at), powers)
            if np.isnan(decimals[line, field]) or text[at] > _BLANK:
                return -1
        at = _past_blanks(text, at)
        if text[at] != _END:
            return -1
        at += _ONE
    return int(np.int64(at))


@_inlined
def _past_blanks(text: Array, at: Place) -> Place:
    while text[at] == _BLANK or text[at] == _TAB:
        at += _ONE
    return at


@_inlined
def _sign(text: Array, at: Place) -> tuple[int, Place]:
    negative = text[at] == _MINUS
    return 1 - 2 * negative, at + np.uint64(negative | (text[at] == _PLUS))


@_inlined
def _whole(text: Array, at: Place) -> tuple[int, Place]:
    """The number, or −1 if there is none of up to nine digits, and the place after it."""
    value, end = _digits(text, at, 0)
    return (value if 0 < np.int64(end - at) < 10 else -1), end


@_inlined
def _digits(text: Array, at: Place, value: int) -> tuple[int, Place]:
    """`value` with digits appended while it has room, and the place after them."""
    while value < _FULL and _ZERO <= text[at] <= _ZERO + 9:
        value, at = 10 * value + text[at] - _ZERO, at + _ONE
    return value, at


@_inlined
def _eight_digits(text: Array, at: Place, value: int) -> tuple[int, Place]:
    """The same for eight digits or none. They are added in pairs, within one word."""
    word = np.int64(0)
    for k in range(8):
        word |= np.int64(text[at + np.uint64(k)]) << 8 * k
    word -= _ZERO * _EACH_BYTE
    if (word | word + (127 - 9) * _EACH_BYTE) & ~(127 * _EACH_BYTE) or value >= _FULL // 10**7:
        return value, at
    word = (10 * word + (word >> 8)) & 0x00FF00FF00FF00FF
    word = (100 * word + (word >> 16)) & 0x0000FFFF0000FFFF
    return 10**8 * value + int((10_000 * word + (word >> 32)) & 0xFFFFFFFF), at + np.uint64(8)


@_inlined
def _decimal(text: Array, at: Place, powers: Array) -> tuple[float, Place]:
    """The number, read as (head + rest) · 10^power, or NaN; and the place after it."""
    sign, start = _sign(text, at)
    head, at = _digits(text, start, 0)
    valid, power, rest = at > start, np.int64(0), 0.0
    if text[at] == _POINT:
        start = at + _ONE
        head, at = _eight_digits(text, start, head)
        head, at = _eight_digits(text, at, head)
        head, at = _digits(text, at, head)
        valid, power = valid | (at > start), -np.int64(at - start)
        if _ZERO <= text[at] <= _ZERO + 9:
            tail, end = _digits(text, at, 0)
            rest, at = tail * powers[max(0, _LARGEST_POWER - int(np.int64(end - at))), 0], end
    if text[at] | _LOWER_CASE == _E or text[at] | _LOWER_CASE == _D:
        direction, at = _sign(text, at + _ONE)
        exponent, at = _whole(text, at)
        power, valid = power + direction * exponent, valid and exponent >= 0
    if not valid or abs(power) > _LARGEST_POWER:
        return np.nan, at
    near, ten = float(head), _LARGEST_POWER + power
    rest += head - np.int64(near)
    return sign * _rounded(near, rest, powers[ten, 0], powers[ten, 1]), at


@_inlined
def _rounded(a: float, small_a: float, b: float, small_b: float) -> float:
    """The double nearest (a + small_a)(b + small_b), by Dekker's product. NaN if near a tie."""
    upper_a, upper_b = _SPLITTER * a - (_SPLITTER * a - a), _SPLITTER * b - (_SPLITTER * b - b)
    lower_a, lower_b = a - upper_a, b - upper_b
    product = a * b
    rest = upper_a * upper_b - product + upper_a * lower_b + lower_a * upper_b + lower_a * lower_b
    rest += a * small_b + small_a * b
    error = _ERROR_BOUND * product
    above, below = product + (rest + error), product + (rest - error)
    return above if above == below else np.nan
