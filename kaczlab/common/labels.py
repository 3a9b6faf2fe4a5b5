"""Pairing the entries of a vector with the rows of A by their labels, from pandas or from files."""

from collections.abc import Hashable, Sequence

from kaczlab.errors import InputError


def order_by_label(
    wanted: Sequence[Hashable], given: Sequence[Hashable], subject: str, remedy: str
) -> list[int] | None:
    """Where `given` has each of the `wanted` labels, or None if no shared label is out of place.

    Labels that are out of place, and cannot be paired one to one, are refused.
    """
    shared = set(wanted) & set(given)
    pairs = enumerate(zip(wanted, given, strict=True))
    misplaced = (at for at, (a, b) in pairs if a != b and (a in shared or b in shared))
    if (at := next(misplaced, None)) is None:
        return None
    if _counts(wanted) and _counts(given):  # pandas counts from 0, and R from 1
        return None
    if len(shared) < len(wanted):
        alone = next((label for label in given if label not in shared), None)
        fault = "labels repeat or are missing" if alone is None else f"A has no {alone!r:.60}"
        raise InputError(
            f"{subject} has the label {given[at]!r:.60} where A has {wanted[at]!r:.60}, and "
            f"cannot be put in the order of A, since {fault}. {remedy}"
        )
    places = {label: at for at, label in enumerate(given)}
    return [places[label] for label in wanted]


def _counts(labels: Sequence[Hashable]) -> bool:
    return any(all(str(label) == str(k) for k, label in enumerate(labels, at)) for at in (0, 1))
