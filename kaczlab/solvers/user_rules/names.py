"""The names and labels of a user's methods, and of their variants."""

import re
import unicodedata
from collections.abc import Mapping
from hashlib import sha256
from typing import Any

from kaczlab.errors import InputError

_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]{0,39}")  # it stands in links and file names
_PLAIN_VALUE = re.compile(r"[a-z0-9_.-]{1,12}")
_LONGEST_LABEL = 40

# The names and labels that a user's method cannot take. This list must never grow: a program that
# used a name before a built-in method did keeps working, and its method replaces the built-in one.
_RESERVED = {
    *("ne-sor", "k", "rk", "grk", "gk", "auto", "lsqr", "k-carry", "k carried", "sampled", "block"),
    *("k-alone", "k alone", "gk-rigid", "gk rigid", "lstsq", "least squares"),
}


def checked_name(name: str, kind: str, decorator: str) -> str:
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise InputError(
            f"“{name}” cannot be the name of a method. Give {decorator} a name= of at most 40 "
            "letters from a to z, digits, - and _."
        )
    if name.lower() in _RESERVED:
        raise InputError(f"The {kind} “{name}” has the name of a built-in method. Rename it.")
    return name


def checked_label(label: str, name: str, kind: str) -> str:
    if not (isinstance(label, str) and label.isprintable() and label.strip()):
        raise InputError(f"The label of the {kind} “{name}” must be one line of text.")
    if len(label) > _LONGEST_LABEL:
        raise InputError(f"The label of the {kind} “{name}” has over {_LONGEST_LABEL} characters.")
    if label.strip().lower() in _RESERVED:
        raise InputError(f"The {kind} “{name}” has the label of a built-in method, “{label}”.")
    return label.strip()


def variant_name(name: str, values: Mapping[str, Any]) -> str:
    """Such as heavy_ball-beta-0.3. A value that cannot stand in a link gives a digest."""
    parts = [name]
    for key, value in values.items():
        for text in (key, _written(value)):
            plain = _PLAIN_VALUE.fullmatch(text) or (text.isascii() and text == key)
            parts.append(text if plain else sha256(text.encode()).hexdigest()[:6])
    return "-".join(parts)


def variant_label(label: str, values: Mapping[str, Any]) -> str:
    """Such as Heavy ball (β = 0.3)."""
    shown = (
        f"{_greek(key)} = {f'{value:.6g}' if isinstance(value, float) else _short(value)}"
        for key, value in values.items()
    )
    return f"{label} ({', '.join(shown)})"


def _written(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace("+", "")
    return str(getattr(value, "__name__", value.tolist() if hasattr(value, "tolist") else value))


def _short(value: Any) -> str:
    text = " ".join(_written(value).split())
    return text if len(text) <= 16 else f"{text[:15]}…"


def _greek(key: str) -> str:
    try:
        return unicodedata.lookup(f"GREEK SMALL LETTER {key}") if key.islower() else key
    except KeyError:
        return key
