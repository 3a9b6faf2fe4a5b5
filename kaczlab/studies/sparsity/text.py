"""Sentences on AAᵀ: why its density is not the estimate, and whether storing it saved work."""

from collections.abc import Mapping

import numpy as np

from kaczlab.solvers.gram.density import GramDensity
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.result import Result
from kaczlab.studies.formatting import count, listing, percent
from kaczlab.studies.methods import LABELS
from kaczlab.studies.sparsity.measuring import Sparsity

CLOSE = 1.1  # two densities within this factor count as equal


def differ(one: float, other: float) -> bool:
    return max(one, other) > CLOSE * min(one, other)


def explanation(sparsity: Sparsity) -> str:
    """The estimate is of the pairs of rows that share a column. Their products may still cancel."""
    estimated, actual = sparsity.density.estimated, sparsity.density.actual
    if differ(sparsity.meeting, estimated):
        sentences = [f"The estimate takes the nonzeros to lie at random. {_placing(sparsity)}"]
    elif differ(actual, estimated):
        sentences = ["The estimate holds for the pairs of rows that share a column."]
    else:
        sentences = ["The estimate holds: as many pairs of rows share a column as at random."]
    if differ(sparsity.meeting, sparsity.significant):
        rounding = differ(actual, sparsity.significant)
        left = f"{percent(sparsity.significant)} are {'above rounding' if rounding else 'nonzero'}"
        meeting = f"{percent(sparsity.meeting)} of the pairs share a column"
        if rounding and percent(actual) != percent(sparsity.meeting):
            meeting += f", and {percent(actual)} are stored"
        sentences.append(f"Products cancel: {meeting}, but only {left}.")
    return " ".join(sentences)


def _placing(sparsity: Sparsity) -> str:
    """The main reason why more or fewer pairs of rows share a column than at random.

    A column with c nonzeros joins c(c − 1) pairs. The sum over the columns counts a pair once for
    each common column, so the pairs are that sum over the overlap. Either can be the reason.
    """
    (m, n), d, estimated = sparsity.shape, sparsity.fill, sparsity.density.estimated
    lengths, blocks = sparsity.column_lengths.astype(float), sparsity.blocks
    in_blocks = float(np.sum((blocks / m) ** 2))
    if len(blocks) > 1 and CLOSE * in_blocks < estimated:
        return f"Here the rows form {count(len(blocks))} blocks that share no column."
    at_random = n * d * d / -np.expm1(n * np.log1p(-d * d))
    by_columns = np.sum(lengths * (lengths - 1)) / (m * (m - 1) * n * d * d)
    by_overlap = at_random / (sparsity.overlap or at_random)
    fullest = f"the fullest has {count(lengths.max())} nonzeros, and the mean is {m * d:,.1f}"
    more = sparsity.meeting > estimated
    if more and by_columns > by_overlap:
        return f"Here the columns are uneven, and all rows in a column meet: {fullest}."
    if not more and by_columns < by_overlap:
        return f"Here the columns are more even than that, so fewer rows meet: {fullest}."
    return (
        f"Here two rows that meet share {sparsity.overlap:,.1f} columns on average, not "
        f"{at_random:,.1f}, so {'more' if more else 'fewer'} pairs meet."
    )


def payoff(density: GramDensity, results: Mapping[str, Result]) -> str:
    """One sentence on whether storing AAᵀ paid off for the methods that used it."""
    if not np.isfinite(density.break_even):
        return "Storing AAᵀ never pays here: a step through it costs no less than one without."
    price = f"Storing AAᵀ pays after {count(np.ceil(density.break_even))} inner steps"
    users = {LABELS[name]: result.inner for name, result in results.items() if _uses_gram(name)}
    paid = [name for name, inner in users.items() if inner >= density.break_even]
    lost = [name for name in users if name not in paid]
    if paid and lost:
        return f"{price}: it paid off for {listing(paid)}, but not for {listing(lost)}."
    if paid:
        return f"{price}: it paid off for {listing(paid)}."
    if lost:
        most = count(max(users.values()))
        return f"{price}: it did not pay for {listing(lost)}, which took at most {most}."
    return f"{price}."


def _uses_gram(name: str) -> bool:
    return name in METHODS and METHODS[name].uses_gram
