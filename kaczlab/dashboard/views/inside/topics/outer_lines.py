"""The second half of an outer step: from Az, by a column of H and the weights y, to x."""

from itertools import pairwise

import numpy as np
from scipy.linalg import norm

from kaczlab.common.arrays import Array
from kaczlab.dashboard.ui.controls import keys_button, slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.ui.saving import table_menu
from kaczlab.dashboard.views.inside import tiles
from kaczlab.dashboard.views.inside.cursor import spread
from kaczlab.dashboard.views.inside.curve import log_axis
from kaczlab.dashboard.views.inside.state import InsideState
from kaczlab.dashboard.views.inside.symbols import maths, signed, unicode_maths
from kaczlab.dashboard.views.inside.tiles import Term, Tile
from kaczlab.dashboard.views.inside.topics.line import Explanation, Place, in_gmres
from kaczlab.figures import (
    INK,
    PAPER,
    Axis,
    Boxes,
    Cell,
    Column,
    Figure,
    Line,
    Mark,
    Points,
    Row,
    Rule,
    Stroke,
    Table,
    Texts,
)
from kaczlab.studies.formatting import percent, small
from kaczlab.studies.inside.eigenvalues import FIXED_B
from kaczlab.studies.inside.keys import LARGEST_SHIFT
from kaczlab.studies.inside.recording import WITHOUT_INNER
from kaczlab.studies.inside.weights import MovedWeight, moved_weight, stored_sum

SHIFTS = (np.arange(-30, 31) / 10).tolist()
LABELLED = 6  # up to so many weights are written above their bars
NO_Z = "This needs every z, and only a sample of them was kept."


def product(state: InsideState) -> Explanation:
    k = state.keys.k
    sentence = f"What Az_{k} misses is not lost. Its new part will be the next task, v_{k + 1}."
    return Explanation(f"Az_{k} approximates v_{k}", maths(sentence), _difference)


def column(state: InsideState) -> Explanation:
    k = state.keys.k
    sentence = (
        f"It says how much of each v is in Az_{k}, so that AZ = VH. "
        "The better the inner iteration, the closer H is to the identity."
    )
    return Explanation("H gains a column", maths(sentence), _hessenberg)


def weights(state: InsideState) -> Explanation:
    sentence = "GMRES finds the weights that make ‖b − Ax‖ least. Move one, and try to do better."
    tools: Child = None
    for place in in_gmres(state)[:1]:
        if moved := moved_at(place):
            shift = state.keys.shift
            shifts = {t: _change(t * moved.unit) for t in sorted({*SHIFTS, shift})}
            steps = {j: unicode_maths(f"y_{j}") for j in spread(place.cycle, moved.j)}
            tools = (
                len(steps) > 1 and slider("Weight", "weight", moved.j, steps, live=True),
                slider("Move it by", "shift", shift, shifts, live=True),
            )
    return Explanation("y has one weight for each direction", sentence, _weights, tools)


def solution(state: InsideState) -> Explanation:
    gmres = in_gmres(state)
    rebuilt = [place.run.method for place in gmres if not place.outer.flexible]
    if not gmres:
        sentence = "No GMRES combines the steps: each goes on from the last x."
        return Explanation("The new x", sentence, _x)
    if not rebuilt:
        sentence = (
            "The inner steps depend on v, so no fixed B could rebuild this sum from V. "
            "That is why Z is stored."
        )
        rigid = {"shown": "gk", "beside": "gk-rigid"}
        offer = state.alone and keys_button("See GK without Z", rigid, kind="bare")
        return Explanation("x is the weighted sum of the directions", (sentence, " ", offer), _x)
    if set(rebuilt) <= set(FIXED_B):
        sentence = "Fixed sweeps are one linear map B. So B(Vy) is Zy, and Z need not be stored."
        return Explanation("With a fixed B, x can be rebuilt from V", sentence, _x)
    sentence = "Greedy steps pick other rows for each v. So B(Vy) is not Zy, and the weights fail."
    return Explanation("Without Z, the sum cannot be rebuilt", sentence, _x)


def moved_at(place: Place) -> MovedWeight | None:
    return moved_weight(
        place.system, place.run, place.step, place.state.keys.weight or place.step.k
    )


def _difference(place: Place) -> tuple[Child, Child]:
    k, v = place.step.k, place.inner.v
    w, top = place.system.A @ place.inner.z, tiles.largest(place.scan, v)
    first, second, rest = (
        Tile(vector, name, f"length {small(norm(vector))}", of_rows=True, top=top)
        for vector, name in ((v, f"v_{k}"), (w, f"Az_{k}"), (v - w, "missed"))
    )
    return place.row("missed", first, "−", second, "=", rest), "All three are drawn on one scale."


def _hessenberg(place: Place) -> tuple[Child, Child]:
    """A large H is shown by its last rows and columns."""
    k, first, columns = place.step.k, place.outer.first, place.run.columns
    most = 6 if place.state.alone else 3
    start = max(first, k - most + 1)
    steps, is_cut = range(start, k + 1), start > first

    def cell(i: int, j: int) -> Html:
        kind = "td.newest" if j == k else "td"
        if i > j + 1:
            return h(kind)
        entry = columns[j][i - first]
        shown = f"{abs(entry):.2f}" if entry.imag else f"{entry.real:z.2f}".replace("-", "−")
        return h(kind, shown, style=f"--size: {min(abs(entry), 1) ** 0.6:.2f}")

    dots = is_cut and h("td.muted", "⋯")
    head = h("tr", h("td"), dots, (h("th", maths(f"Az_{j}"), scope="col") for j in steps))
    gap = is_cut and h("tr.muted", h("td", "⋮"), h("td"), (h("td", "⋮") for _ in steps))
    body = (
        h("tr", h("th", maths(f"v_{i}"), scope="row"), dots, (cell(i, j) for j in steps))
        for i in range(start, k + 2)
    )
    table = h("table", head, gap, body, style=f"--rows: {len(steps) + 2 + is_cut}")
    reading = f"The part of Az_{k} that is new has length {small(abs(columns[k][-1]))}."
    sizes = " Complex entries are shown by their size." * place.system.is_complex
    menu = table_menu(f"inside-{place.run.method}-H", _shown_part_of_h(place, steps))
    return h("div.hessenberg", table, menu), maths(reading + sizes)


def _shown_part_of_h(place: Place, steps: range) -> Table:
    def cell(i: int, j: int) -> Cell:
        entry = place.run.columns[j][i - place.outer.first] if i <= j + 1 else 0.0
        return Cell(signed(entry), None if entry.imag else float(entry.real))

    rows = [
        Row([unicode_maths(f"v_{i}"), *(cell(i, j) for j in steps)])
        for i in range(steps.start, steps.stop + 1)
    ]
    columns = [Column("", left=True), *(Column(unicode_maths(f"Az_{j}")) for j in steps)]
    return Table(columns, rows, caption=f"The last columns of H after outer step {steps[-1]}.")


def _weights(place: Place) -> tuple[Child, Child]:
    if (moved := moved_at(place)) is None:
        return _bars(place, place.step.k), NO_Z
    shift, alone = place.state.keys.shift, place.state.alone
    shifts = np.linspace(-LARGEST_SHIFT, LARGEST_SHIFT, 41)
    residuals, best, yours = [moved.residual(t) for t in shifts], *map(moved.residual, (0, shift))
    reach = 1.05 * LARGEST_SHIFT * moved.unit
    across = Axis(unicode_maths(f"change of y_{moved.j}"), -reach, reach, ticks=4)
    up = Axis("residual", 0, 1.05 * max(residuals) or 1, ticks=4)
    marks: list[Mark] = [
        Rule(y=best),
        Texts(0, best, "GMRES", "top_center", gap=8),
        Line(shifts * moved.unit, residuals, Stroke(place.colour)),
        Points(0, best, place.colour, 9, fill=PAPER),
        Points(shift * moved.unit, yours, place.colour, 12),
    ]
    figure = Figure(across, up, marks, "The residual as one weight moves")
    drawn = place.show("moved-weight", figure, drag="inside.shift" if alone else None)
    reading: Child = maths(
        f"y_{moved.j} = {signed(moved.weight)} gives the residual {small(best)}."
    )
    if shift:
        weight = signed(moved.weight + shift * moved.unit)
        reading = reading, " ", h("b", f"Your {weight} gives {yours / (best or 1):.2f} times that.")
    return (alone and _bars(place, moved.j, shift * moved.unit), drawn), reading


def _bars(place: Place, chosen: int, change: float = 0) -> Html:
    """A moved weight's bar has its new size, and a line where GMRES has it."""
    best, first, k = place.outer.y, place.outer.first, place.step.k
    steps, unit = np.arange(first, k + 1), abs(best).max() or 1
    y = best + change * (steps == chosen)
    sizes, before = abs(y) / unit, abs(best) / unit
    across = Axis("direction j", first - 0.6, max(k, first + 2) + 0.6, "count", 4)
    up = log_axis("|yⱼ| over the largest", before / 3, 1.5, sizes.max(), room=0.1)
    low, alpha = up.span[0], np.where(steps == chosen, 1, 0.35)
    marks: list[Mark] = [
        Boxes.bars(steps, np.maximum(sizes, low), place.colour, base=low, alpha=alpha)
    ]
    if change:
        level = [before[chosen - first]] * 2
        marks.append(Line([chosen - 0.48, chosen + 0.48], level, Stroke(INK, (4, 3), 1.6), "GMRES"))
    if len(y) <= LABELLED and not y.imag.any():
        texts = [
            signed(new) if new == old else f"{signed(old)} → {signed(new)}"
            for old, new in zip(best, y, strict=True)
        ]
        marks.append(Texts(steps, np.maximum(sizes, before), texts, "bottom_center"))
    return place.show("weights", Figure(across, up, marks, "The size of each weight"))


def _x(place: Place) -> tuple[Child, Child]:
    step, combination = place.step, place.step.combination
    if combination is None:
        return place.row("x", _iterate(place, step.x, "x")), WITHOUT_INNER.get(place.run.method)
    origin = "" if combination.first == 1 else "x_0 + "
    if combination.flexible:
        x = _iterate(place, step.x, f"x = {origin}Zy")
        return (_sum(place, "z"), place.row("x", x)), _gain(place)
    x = _iterate(place, step.x, f"x = {origin}B(Vy)")
    if (total := stored_sum(place.run, step)) is None:
        return (_sum(place, "v"), place.row("x", x)), NO_Z
    gap = norm(total - step.x, check_finite=False) / (norm(total, check_finite=False) or 1)
    same = gap < 1e-6
    by = "rounding only" if same else f"{100 * gap:,.0f} %" if gap > 0.1 else percent(gap)
    reading = "It differs from Zy by ", h("b", by), "."
    if not place.state.alone:
        return (_sum(place, "v"), place.row("x", x)), reading
    return place.row("x", _iterate(place, total, f"{origin}Zy"), "=" if same else "≠", x), reading


def _sum(place: Place, name: str) -> Html:
    """Of the z or of the v, with the weights y."""
    y, first = place.outer.y, place.outer.first

    def term(j: int) -> Tile:
        vector, label = getattr(place.inner_at(j), name), f"{signed(y[j - first])} {name}_{j}"
        return Tile(vector, label, of_rows=name == "v", newest=j == place.step.k)

    terms = tiles.some_of(place.cycle, 3, term)
    joined: list[Term] = terms[:1]
    for before, one in pairwise(terms):
        joined += ["+"] * (isinstance(before, Tile) and isinstance(one, Tile)) + [one]
    return place.strip("sum", *joined)


def _iterate(place: Place, x: Array, name: str) -> Tile:
    image, residual = place.system.problem.image, small(place.system.measure(x)[0])
    return Tile(x, name, f"residual {residual}", top=0 if image is None else image.max())


def _gain(place: Place) -> Child:
    k, first = place.step.k, place.outer.first
    before, after = place.run.result.history.residual[k - 1 : k + 1]
    restart = first > 1 and maths(f" x_0 is where GMRES restarted, after step {first - 1:,}.")
    missed = percent(norm(place.inner.v - place.system.A @ place.inner.z))
    cause = place.state.alone and f" Its inner iteration had left {missed} of v."
    return f"This step left {percent(after / (before or 1))} of the residual.", cause, restart


def _change(value: float) -> str:
    return "+" * (value > 0) + signed(value)
