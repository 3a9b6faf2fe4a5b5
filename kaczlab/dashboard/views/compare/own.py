"""A visitor's own system as it was read, and its solution."""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.dashboard.ui.blocks import card, scrolling
from kaczlab.dashboard.ui.controls import switch
from kaczlab.dashboard.ui.figures import show_table
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.compare.files import solution_buttons
from kaczlab.dashboard.views.compare.parts.gram import pattern_picture
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.figures import Cell, Column, Row, Table
from kaczlab.problems.problem import Problem
from kaczlab.studies.methods import LABELS
from kaczlab.studies.sparsity.figures import full_shade
from kaczlab.studies.system import HEAD, Summary

LAYOUTS = {"dense": "a table of entries", "triplets": "triplets: row, column, value"}
SUBSCRIPTS = "₁₂₃₄₅₆₇₈"  # one for each of HEAD entries
CORNER = 5  # rows and columns shown of a matrix that has more than HEAD of either


def own_card(state: CompareState, problem: Problem) -> Html:
    """`problem` is what the file holds, before any transpose."""
    summary = state.race.summary if state.race else None
    transposed = state.settings.transpose
    is_small = max(problem.A.shape) <= HEAD
    size = HEAD if is_small else CORNER
    b = summary.b_head if summary and not transposed else None
    title = "A as it was read" + (", and b" if b is not None else "")
    corner = scrolling(title, _entries(problem, size, b))
    solution = (
        h("h3", "The solution" if is_small else "Download the solution"),
        _solutions(state, summary) if summary else None,
        solution_buttons(state.finished),
    )
    body = h(
        "div.own-body",
        h("div", h("h3", title), corner),
        not is_small and _pattern(state, transposed),
        h("div", solution),
    )
    choice = problem.layout and switch("Layout", "dialogs.layout", problem.layout, LAYOUTS)
    tools = choice and (h("span.small", "It can be read in two ways:"), choice)
    hint = "the solver uses its transpose" if transposed else ""
    return card("own", "Your matrix", body, hint=hint, tools=tools)


def _entries(problem: Problem, size: int, b: Array | None) -> Html:
    m, n = problem.A.shape
    rows = []
    for i, entries in enumerate(problem.A[:size, :size].toarray()):
        cells = [h("td" if entry else "td.muted", _number(entry)) for entry in entries]
        right = b is not None and i < len(b) and h("td.b", _number(b[i]))
        rows.append(h("tr", cells, n > size and h("td.muted", "…"), right))
    more = m > size and h("tr", (h("td.muted", "⋮") for _ in range(min(n, size))))
    return h("table.entries", h("tbody", rows, more))


def _pattern(state: CompareState, transposed: bool) -> Child:
    if state.sparsity is None:
        return None
    m, n = state.sparsity.shape[:: -1 if transposed else 1]
    pattern = state.sparsity.pattern.T if transposed else state.sparsity.pattern
    drawn = pattern_picture(pattern, full_shade(pattern), "The nonzeros of A", min(n / m, 2.5))
    return h("div", h("h3", "Its nonzeros"), drawn)


def _solutions(state: CompareState, summary: Summary) -> Child:
    """Each method's x beside A⁺b, if x is short."""
    if summary.shape[1] > HEAD or summary.reference_head is None or state.race is None:
        return None
    results = state.race.results
    columns = [summary.reference_head, *(result.x for result in results.values())]
    titles = (LABELS[k] + " (not converged)" * (not one.converged) for k, one in results.items())
    largest = np.abs(summary.reference_head).max()
    rows = [
        Row([Cell(f"x{SUBSCRIPTS[j]}", tone="muted"), *(_cell(x[j], largest) for x in columns)])
        for j in range(summary.shape[1])
    ]
    table = Table([Column(title) for title in ("", "A⁺b", *titles)], rows)
    return h("div.solution", show_table("solution", table, "The solution"))


def _cell(value: complex, largest: float) -> Cell:
    """What is only rounding error beside the largest entry is shown as 0."""
    parts = (part * (abs(part) > 1e-13 * largest) for part in (value.real, value.imag))
    return Cell(_number(complex(*parts)), None if value.imag else float(value.real))


def _number(value: complex) -> str:
    real, imaginary = f"{value.real + 0:.6g}", f"{value.imag:+.6g}i"
    text = real if not value.imag else real + imaginary if value.real else imaginary.lstrip("+")
    return text.replace("-", "−")
