"""Frozen values whose fields are URL keys, each parsed and checked on its own.

    @dataclass(frozen=True)
    class MapKeys(Keyed):
        cost: str = key("inner", one_of("inner", "seconds"))

A parser takes the key's text, and raises ValueError with what it wanted instead.
"""

from collections.abc import Callable, Mapping
from dataclasses import Field, dataclass, field, fields, replace
from functools import cache
from typing import Any, Self, TypeVar, cast
from urllib.parse import parse_qsl, urlencode

from kaczlab.errors import InputError

T = TypeVar("T")
Query = Mapping[str, str]
AUTOMATIC = "auto"  # how None is spelled


def key(default: T, parse: Callable[[str], Any], *, name: str | None = None) -> T:
    """Declare a dataclass field that lives in the URL, under `name` or else under its own."""
    return field(default=default, metadata={"parse": parse, "name": name})


@dataclass(frozen=True)
class Keyed:
    """A value that is checked when it is made, and survives the way through a URL unchanged."""

    def __post_init__(self) -> None:
        for name, item in _keys(type(self)).items():
            value = read(name, spell(getattr(self, item.name)), item.metadata["parse"])
            object.__setattr__(self, item.name, value)

    @classmethod
    def from_query(cls, query: Query) -> tuple[Self, list[str]]:
        """The value that a URL describes, and a sentence for each key that had to be dropped."""
        values, notices = {}, []
        for name, item in _keys(cls).items():
            if name in query:
                try:
                    values[item.name] = read(name, query[name], item.metadata["parse"])
                except InputError as error:
                    notices.append(defaulted(error))
        return cls(**values), notices

    def to_query(self) -> dict[str, str]:
        """The keys that differ from their defaults."""
        return {
            name: spell(value)
            for name, item in _keys(type(self)).items()
            if (value := getattr(self, item.name)) != item.default
        }

    def spelled(self) -> dict[str, str]:
        """The text of every key, also of those at their defaults."""
        return {name: spell(getattr(self, item.name)) for name, item in _keys(type(self)).items()}

    @classmethod
    def names(cls) -> list[str]:
        """As they stand in the URL."""
        return list(_keys(cls))

    @classmethod
    def owns(cls, name: str) -> bool:
        return name in _keys(cls)

    def changed(self, **changes: Any) -> Self:
        """A copy with changes, each under the name of its field or of its key."""
        fields_of = {name: item.name for name, item in _keys(type(self)).items()}
        return replace(self, **{fields_of.get(name, name): new for name, new in changes.items()})


def _read_keys(kind: type) -> dict[str, Field[Any]]:
    declared = (item for item in fields(kind) if "parse" in item.metadata)
    return {item.metadata["name"] or item.name: item for item in declared}


_keys = cast(Callable[[type], dict[str, Field[Any]]], cache(_read_keys))  # mypy cannot hash a class


def encode(query: Query) -> str:
    return urlencode(query, safe=",/:")


def decode(search: str) -> dict[str, str]:
    return dict(parse_qsl(search.removeprefix("?"), keep_blank_values=True))


def spell(value: object) -> str:
    if value is None:
        return AUTOMATIC
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, tuple | list):
        return ",".join(map(spell, value))
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def read(name: str, written: str, parse: Callable[[str], T]) -> T:
    try:
        return parse(written)
    except ValueError as wanted:
        shown = written if len(written) <= 60 else written[:60] + "…"
        raise InputError(f"{name} must be {wanted}, not “{shown}”.") from None


def defaulted(error: InputError) -> str:
    return f"In the link, {error} Its default is used."


def number(low: float, high: float, *, strict: bool = False) -> Callable[[str], float]:
    """A number from `low` to `high`; `strict` leaves the ends out."""

    def parse(written: str) -> float:
        value = _as_float(written)
        if strict and not low < value < high:
            raise ValueError(f"a number strictly between {low:g} and {high:g}")
        if not low <= value <= high:
            raise ValueError(f"a number from {low:g} to {high:g}")
        return value

    return parse


def whole(low: int, high: int) -> Callable[[str], int]:
    def parse(written: str) -> int:
        value = _as_float(written)
        if not (value.is_integer() and low <= value <= high):
            raise ValueError(f"a whole number from {low:,} to {high:,}")
        return int(value)

    return parse


def one_of(*choices: str) -> Callable[[str], str]:
    def parse(written: str) -> str:
        if written not in choices:
            raise ValueError(f"one of {', '.join(choices)}")
        return written

    return parse


def flag(written: str) -> bool:
    if written.lower() not in ("0", "1", "false", "true"):
        raise ValueError("0 or 1")
    return written.lower() in ("1", "true")


def text(longest: int) -> Callable[[str], str]:
    def parse(written: str) -> str:
        if len(written) > longest:
            raise ValueError(f"at most {longest} characters")
        return written

    return parse


def optional(parse: Callable[[str], T]) -> Callable[[str], T | None]:
    return lambda written: None if written in (AUTOMATIC, "") else parse(written)


def _as_float(written: str) -> float:
    """NaN, which lies in no range, for what is not a number."""
    try:
        return float(written)
    except ValueError:
        return float("nan")
