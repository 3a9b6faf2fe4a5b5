"""Numbers as a reader wants them. A missing one is a dash."""

from math import isfinite

from kaczlab.figures.table import MISSING as MISSING


def count(value: float | None) -> str:
    return MISSING if value is None else f"{value:,.0f}"


def small(value: float | None) -> str:
    """A residual or an error, with two digits: 3.2e-7."""
    if value is None or not isfinite(value):
        return MISSING
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{value:.2g}" if value == 0 or 0.01 <= value < 99 else f"{mantissa}e{int(exponent)}"


def duration(seconds: float) -> str:
    if seconds >= 0.9995:
        return f"{seconds:.2f} s" if seconds < 10 else f"{seconds:.1f} s"
    return f"{1000 * seconds:.0f} ms" if seconds >= 0.01 else f"{1000 * seconds:.1f} ms"


def percent(fraction: float) -> str:
    return f"{100 * fraction:.3g} %"


def listing(names: list[str]) -> str:
    """A, B and C."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
