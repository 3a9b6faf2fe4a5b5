"""Numbers as programs print them and people type them."""

import cmath
import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.problem import float_type
from kaczlab.problems.readers.core.text import quoted

NOT_EVALUATED = "but nothing is evaluated; give the entries themselves"
_DIGITS = r"(?:\d++(?:\.\d*+)?|\.\d++)"
_DECIMAL = rf"(?:{_DIGITS}(?:[edq][+-]?\d++)?|inf(?:inity)?|nan)"
_REAL = re.compile(rf"[+-]?{_DECIMAL}", re.IGNORECASE)
_PART = rf"{_DECIMAL}(?://?{_DIGITS})?"
_COMPLEX = re.compile(  # also 1/2 + 3*I/4
    rf"(?:([+-]?{_PART}) *(?=[+-]))?([+-]?) *"
    rf"(?:({_PART})(?:[*⋅]1?)?(?:im?|j)|(?<!^)(?:im?|j)|(?=./)i)(/0*[1-9]\d*)?",
    re.IGNORECASE,
)
_AMBIGUOUS = re.compile(r"/[\d.]+[ijIJ]")  # 1/2i is i/2 to people, and −i/2 to MATLAB
_FRACTION = re.compile(rf"([+-]?{_DIGITS})(?://?|⁄)([+-]?{_DIGITS})")
_POWER = re.compile(rf"([+-]?)(?:({_DIGITS})(?:\*\^|[*×x·⋅]10\^)|10\^)\(?([+-]?\d++)\)?")
_BARE_EXPONENT = re.compile(r"([+-]?\d*\.\d+)([+-]\d{3})")  # Fortran drops the E from 1.0E+100
_WORDS = {"true": 1.0, "false": 0.0, "⋅": 0.0, "na": np.nan, "#n/a": np.nan, "missing": np.nan}
_EXPONENTS = str.maketrans("dDqQ", "eeee")
_RAISED = re.compile("(?<=10)(?=[⁻⁺⁰¹²³⁴-⁹])")
_HINTS = {
    r"[-+\d.]*\d,\d": "; write the decimal mark as a point",
    r"(?i).{0,40}(\w\(|[*^√π]|\bpi\b|sqrt|\d:\d)": "; nothing is evaluated, so write its value",
}
_ONE_CHARACTER = re.compile("[+-]?[¼-¾⅐-⅞]")


def number(token: str) -> complex | None:
    """The value of 1.5, 1.5D+03, 1.5×10^3, 3/4, 1+2i or (1+2j), a float if real; else None."""
    if _REAL.fullmatch(token):
        return _real(token)
    if token.startswith("(") and token.endswith("j)"):
        token = token[1:-1]
    if _RAISED.search(token) or _ONE_CHARACTER.fullmatch(token):  # 10⁻³ and ½
        token = unicodedata.normalize("NFKC", _RAISED.sub("^", token)).replace("−", "-")
    if (found := _COMPLEX.fullmatch(token)) and not _AMBIGUOUS.search(token):
        imaginary = _quotient(found[2] + (found[3] or "1")) / float((found[4] or "/1")[1:])
        return complex(_quotient(found[1] or "0"), imaginary)
    if found := _FRACTION.fullmatch(token):
        return _quotient(f"{found[1]}/{found[2]}")
    if found := _POWER.fullmatch(token):
        return float(f"{found[1]}{found[2] or 1}e{found[3]}")
    if found := _BARE_EXPONENT.fullmatch(token):
        return float(f"{found[1]}e{found[2]}")
    return _WORDS.get(token.lower())


def _real(token: str) -> float:
    return float(token.translate(_EXPONENTS))


def _quotient(token: str) -> float:
    above, _, below = token.replace("//", "/").partition("/")
    divisor = _real(below or "1")
    return _real(above) / divisor if divisor else np.nan


def joined(real: Array, imaginary: Array) -> Array:
    """Complex numbers from their parts, without the warning that 1j·inf would give."""
    values = real.astype(np.result_type(float_type(real), np.complex64))
    values.imag = imaginary
    return values


def finite(token: str, line: int) -> complex:
    """The value of a token that has to be a finite number."""
    value = number(token)
    if token in ("...", "..", "…", "⋮", "⋯", "⋱", ":"):
        raise InputError(
            f"Line {line} has {quoted(token)} in place of entries that were not printed; "
            "save the matrix to a file."
        )
    if value is None:
        hint = next((hint for form, hint in _HINTS.items() if re.match(form, token)), "")
        raise InputError(f"Line {line} has {quoted(token)}, which is not a number{hint}.")
    if not cmath.isfinite(value):
        raise InputError(
            f"Line {line} has {quoted(token)}, but an entry must be finite, not NaN or infinite."
        )
    return value


def plain_rows(lines: Sequence[str], width: int, **options: object) -> Array | None:
    """The quick way for lines of `width` finite, ordinary numbers; None if they are not that."""
    if not any(map(str.strip, lines)):
        return np.empty((0, width))
    if "D" in lines[0].upper():  # Fortran's exponents
        lines = "\n".join(lines).translate(_EXPONENTS).split("\n")
    try:
        rows = np.loadtxt(lines, ndmin=2, comments=None, **options)  # type: ignore[call-overload]
    except ValueError:
        return None
    return rows if rows.shape[1] == width and np.isfinite(rows).all() else None


def whole_numbers(line: str) -> list[int] | None:
    """The counts on a header's line, if it has nothing else."""
    words = line.split()
    return list(map(int, words)) if all(re.fullmatch(r"\d{1,30}", w) for w in words) else None
