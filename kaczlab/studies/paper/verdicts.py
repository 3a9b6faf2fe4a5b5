"""The outcome of checking one of the paper's claims."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import StrEnum


class Outcome(StrEnum):
    HOLDS = "holds"
    PARTLY = "holds in part"
    FAILS = "does not hold"
    UNTESTED = "not tested"


@dataclass(frozen=True)
class Verdict:
    """`evidence` is what the run shows, and `why` explains it."""

    outcome: Outcome = Outcome.UNTESTED
    evidence: str = ""
    why: str = ""


def by_share(passes: Sequence[bool]) -> Outcome:
    """A claim holds if it does in every case, and in part if it does in half of them."""
    if all(passes):
        return Outcome.HOLDS
    return Outcome.PARTLY if 2 * sum(passes) >= len(passes) else Outcome.FAILS


def some(names: Sequence[str], most: int = 4) -> str:
    """The first few of a list, and how many are left out."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def span(values: Collection[float], spec: str = ".2f") -> str:
    low, high = format(min(values), spec), format(max(values), spec)
    return low if low == high else f"{low} to {high}"
