"""Timing contenders side by side, and printing the outcome as a Markdown table."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from kaczlab.solvers.core.clock import working_time

_MOST_ROUNDS, _ENOUGH_SECONDS = 9, 1.5


class Timed(NamedTuple):
    seconds: float
    value: Any


def race(contenders: Mapping[str, Callable[[], Any]]) -> dict[str, Timed]:
    """Each contender's best CPU time, compiling apart. They take turns, to share any noise."""
    best: dict[str, Timed] = {}
    spent = dict.fromkeys(contenders, 0.0)
    for _ in range(_MOST_ROUNDS):
        for name, contender in contenders.items():
            if spent[name] < _ENOUGH_SECONDS:
                start = working_time()
                value = contender()
                seconds = working_time() - start
                spent[name] += seconds
                if name not in best or seconds < best[name].seconds:
                    best[name] = Timed(seconds, value)
    return best


def milliseconds(seconds: float) -> str:
    return f"{1e3 * seconds:,.0f}" if seconds >= 0.1 else f"{1e3 * seconds:.3g}"


def times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 20 else f"{ratio:.1f}×"


def heading(title: str, columns: Sequence[str]) -> None:
    print(f"\n## {title}\n")
    row(columns)
    row(["---"] * len(columns))


def row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
