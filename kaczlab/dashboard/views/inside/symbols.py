"""Symbols and numbers in running text. They change in every frame, which is too often for TeX."""

import re

from kaczlab.dashboard.ui.html import Html, h, join
from kaczlab.studies.formatting import count, small

_SCRIPT = re.compile(r"([_^])(?:\{([^}]*)\}|(\d+|max|\w))")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def maths(text: str) -> Html:
    """As in TeX, "v_k", "v_{k+1}" and "A^T". Not for a method's label, which is a user's text."""
    pieces = _SCRIPT.split(text)
    scripts = zip(pieces[1::4], pieces[2::4], pieces[3::4], pieces[4::4], strict=True)
    return join(
        pieces[0],
        (
            (h("sub" if sign == "_" else "sup", long or short), rest)
            for sign, long, short, rest in scripts
        ),
    )


def unicode_maths(text: str) -> str:
    """Numbers as subscripts, for a plot's or a slider's text, which is not HTML."""
    return re.sub(r"_(\d+)", lambda found: found[1].translate(_LOWERED), text)


def signed(value: complex) -> str:
    """With about three digits."""
    if value.imag:
        return f"({signed(value.real)} {'−' if value.imag < 0 else '+'} {signed(abs(value.imag))}i)"
    size = abs(value.real)
    return "−" * bool(value.real < 0) + (f"{size:.3g}" if 0.01 <= size < 999 else small(size))


def counted(number: float, noun: str) -> str:
    return f"{count(number)} {noun}{'s' * (number != 1)}"
