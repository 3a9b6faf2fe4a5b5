r"""A label is text, except between \( and \), where it is TeX."""

import re
from collections.abc import Callable
from html import unescape
from xml.etree.ElementTree import Element

_MATHEMATICS = re.compile(r"\\\((.+?)\\\)")
_RAISED = dict(zip("0123456789+−=()Tni", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵀⁿⁱ", strict=True))
_LOWERED = dict(zip("0123456789+−=()ijk", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ᵢⱼₖ", strict=True))
_RELATIONS = frozenset("=<>≤≥≈≠→∈")


class Label(str):
    """As a string it has its mathematics in Unicode, so it can stand wherever text can.

    Only the renderers that can typeset look at `parts`, which has text and TeX in turn.
    """

    parts: tuple[str, ...]

    def __new__(cls, written: str, suffix: str = "") -> "Label":
        *parts, last = written.parts if isinstance(written, Label) else _MATHEMATICS.split(written)
        parts.append(last + suffix)
        label = super().__new__(cls, _joined(parts, str, in_unicode))
        label.parts = tuple(parts)
        return label


def typeset(written: str, text: Callable[[str], str], mathematics: Callable[[str], str]) -> str:
    """Each part through its function. A string that is no Label is all text."""
    parts = written.parts if isinstance(written, Label) else (written,)
    return _joined(list(parts), text, mathematics)


def in_unicode(tex: str) -> str:
    """As near as plain text comes. What cannot be parsed stays as it was written."""
    from latex2mathml.converter import convert_to_element  # most labels have no mathematics

    try:
        return _spelled(convert_to_element(tex)).strip()
    except Exception:  # its errors have no common base
        return tex


def _spelled(element: Element) -> str:
    """An element of MathML."""
    match element.tag, [_spelled(child) for child in element]:
        case "msup", [base, power]:
            return base + _script(power, _RAISED, "^")
        case "msub", [base, index]:
            return base + _script(index, _LOWERED, "_")
        case "msubsup", [base, index, power]:
            return base + _script(index, _LOWERED, "_") + _script(power, _RAISED, "^")
        case "mfrac", [above, below]:
            return f"{_grouped(above)}/{_grouped(below)}"
        case "msqrt", inside:
            return "√" + _grouped("".join(inside))
        case _, inside:
            text = unescape(element.text or "")
            return f" {text} " if text in _RELATIONS else text + "".join(inside)


def _joined(parts: list[str], text: Callable[[str], str], mathematics: Callable[[str], str]) -> str:
    return "".join((text, mathematics)[place % 2](part) for place, part in enumerate(parts))


def _script(text: str, signs: dict[str, str], mark: str) -> str:
    return (
        "".join(map(signs.__getitem__, text))
        if set(text) <= signs.keys()
        else mark + _grouped(text)
    )


def _grouped(text: str) -> str:
    return text if text.replace(".", "").isalnum() or len(text) == 1 else f"({text})"
