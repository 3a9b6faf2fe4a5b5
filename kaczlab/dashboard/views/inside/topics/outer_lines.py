"""The second half of an outer step: from Az, by a column of H and the weights y, to x."""

from itertools import pairwise

import numpy as np
from scipy.linalg import norm

from kaczlab.arrays import Array
from kaczlab.dashboard.ui.controls import keys_button, slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside import tiles
from kaczlab.dashboard.views.inside.chart import Axis, Chart, log_axis
from kaczlab.dashboard.views.inside.cursor import spread
from kaczlab.dashboard.views.inside.scene import Scene
from kaczlab.dashboard.views.inside.symbols import maths, signed
from kaczlab.dashboard.views.inside.tiles import row, tile
from kaczlab.dashboard.views.inside.topics.line import Line, Place, in_gmres
from kaczlab.studies.formatting import percent, small
from kaczlab.studies.inside.eigenvalues import FIXED_B
from kaczlab.studies.inside.keys import LARGEST_SHIFT
from kaczlab.studies.inside.recording import WITHOUT_INNER
from kaczlab.studies.inside.weights import MovedWeight, moved_weight, stored_sum

SHIFTS = (np.arange(-30, 31) / 10).tolist()
LABELLED = 6  # up to so many weights are written above their bars
NO_Z = "This needs every z, and only a sample of them was kept."


def product(scene: Scene) -> Line:
    k = scene.keys.k
    sentence = f"What Az_{k} misses is not lost. Its new part will be the next task, v_{k + 1}."
    return Line(f"Az_{k} approximates v_{k}", maths(sentence), _difference)


def column(scene: Scene) -> Line:
    k = scene.keys.k
    sentence = (
        f"It says how much of each v is in Az_{k}, so that AZ = VH. "
        "The better the inner iteration, the closer H is to the identity."
    )
    return Line("H gains a column", maths(sentence), _hessenberg)


def weights(scene: Scene) -> Line:
    sentence = "GMRES finds the weights that make ‖b − Ax‖ least. Move one, and try to do better."
    tools: Child = None
    for place in in_gmres(scene)[:1]:
        if moved := moved_at(place):
            shift = scene.keys.shift
            shifts = {t: _change(t * moved.unit) for t in sorted({*SHIFTS, shift})}
            steps = {j: f"y{_lowered(j)}" for j in spread(place.cycle, moved.j)}
            tools = (
                len(steps) > 1 and slider("Weight", "weight", moved.j, steps, live=True),
                slider("Move it by", "shift", shift, shifts, live=True),
            )
    return Line("y has one weight for each direction", sentence, _weights, tools)


def solution(scene: Scene) -> Line:
    gmres = in_gmres(scene)
    rebuilt = [place.run.method for place in gmres if not place.outer.flexible]
    if not gmres:
        return Line("The new x", "No GMRES combines the steps: each starts from the last x.", _x)
    if not rebuilt:
        sentence = "Each step gives all the z new weights, so Z is stored."
        rigid = {"shown": "gk", "beside": "gk-rigid"}
        offer = scene.alone and keys_button("See GK without Z", rigid, kind="bare")
        return Line("x is the weighted sum of the directions", (sentence, " ", offer), _x)
    if set(rebuilt) <= set(FIXED_B):
        sentence = "Fixed sweeps are one linear map B. So B(Vy) is Zy, and Z need not be stored."
        return Line("With a fixed B, x can be rebuilt from V", sentence, _x)
    sentence = "Greedy steps pick other rows for each v. So B(Vy) is not Zy, and the weights fail."
    return Line("Without Z, the sum cannot be rebuilt", sentence, _x)


def moved_at(place: Place) -> MovedWeight | None:
    return moved_weight(
        place.system, place.run, place.step, place.scene.keys.weight or place.step.k
    )


def _difference(place: Place) -> tuple[Child, Child]:
    k, v = place.step.k, place.inner.v
    w, top = place.system.A @ place.inner.z, tiles.largest(place.scan, v)
    first, second, rest = (
        tile(tiles.of_rows(place.scan, vector, top), name, f"length {small(norm(vector))}")
        for vector, name in ((v, f"v_{k}"), (w, f"Az_{k}"), (v - w, "missed"))
    )
    return row(first, "−", second, "=", rest), "All three are drawn on one scale."


def _hessenberg(place: Place) -> tuple[Child, Child]:
    """A large H is shown by its last rows and columns."""
    k, first, columns = place.step.k, place.outer.first, place.run.columns
    most = 6 if place.scene.alone else 3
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
    return h("div.hessenberg", table), maths(reading + sizes)


def _weights(place: Place) -> tuple[Child, Child]:
    if (moved := moved_at(place)) is None:
        return _bars(place, place.step.k), NO_Z
    shift, look, alone = place.scene.keys.shift, place.scene.look, place.scene.alone
    shifts = np.linspace(-LARGEST_SHIFT, LARGEST_SHIFT, 41)
    residuals, best, yours = [moved.residual(t) for t in shifts], *map(moved.residual, (0, shift))
    reach = 1.05 * LARGEST_SHIFT * moved.unit
    across = Axis(f"change of y{_lowered(moved.j)}", -reach, reach)
    chart = Chart(look, across, Axis("residual", 0, 1.05 * max(residuals) or 1))
    chart.guide([-reach, reach], [best, best])
    chart.words(0, best, "GMRES", "top_center")
    chart.line(shifts * moved.unit, residuals, place.colour)
    chart.points(0, best, place.colour, 9, hollow=True)
    chart.points(shift * moved.unit, yours, place.colour, 11)
    drawn = chart.draw("The residual as one weight moves", drag="inside.shift" if alone else None)
    reading: Child = maths(
        f"y_{moved.j} = {signed(moved.weight)} gives the residual {small(best)}."
    )
    if shift:
        reading = reading, " ", h("b", f"Yours is {yours / (best or 1):.2f} times that.")
    return (alone and _bars(place, moved.j), drawn), reading


def _bars(place: Place, chosen: int) -> Html:
    y, first, k = place.outer.y, place.outer.first, place.step.k
    steps, sizes = np.arange(first, k + 1), abs(y) / (abs(y).max() or 1)
    across = Axis("direction j", first - 0.6, max(k, first + 2) + 0.6, "count")
    chart = Chart(
        place.scene.look, across, log_axis("|yⱼ| over the largest", sizes / 2, 1.3, room=0.08)
    )
    chart.bars(steps, sizes, place.colour, np.where(steps == chosen, 1, 0.35))
    for j, size, weight in zip(steps.tolist(), sizes, y, strict=True):
        if len(y) <= LABELLED and not weight.imag:
            chart.words(j, size, signed(weight), "bottom_center")
    return chart.draw("The size of each weight")


def _x(place: Place) -> tuple[Child, Child]:
    step, combination = place.step, place.step.combination
    if combination is None:
        return row(_iterate(place, step.x, "x")), WITHOUT_INNER.get(place.run.method)
    origin = "" if combination.first == 1 else "x_0 + "
    if combination.flexible:
        return (_sum(place, "z"), row(_iterate(place, step.x, f"x = {origin}Zy"))), _gain(place)
    x = _iterate(place, step.x, f"x = {origin}B(Vy)")
    if (total := stored_sum(place.run, step)) is None:
        return (_sum(place, "v"), row(x)), NO_Z
    gap = norm(total - step.x, check_finite=False) / (norm(total, check_finite=False) or 1)
    same = gap < 1e-6
    by = "rounding only" if same else f"{100 * gap:,.0f} %" if gap > 0.1 else percent(gap)
    reading = "It differs from Zy by ", h("b", by), "."
    if not place.scene.alone:
        return (_sum(place, "v"), row(x)), reading
    return row(_iterate(place, total, f"{origin}Zy"), "=" if same else "≠", x), reading


def _sum(place: Place, name: str) -> Html:
    """Of the z or of the v, with the weights y."""
    y, first = place.outer.y, place.outer.first

    def term(j: int) -> Html:
        inner = place.inner_at(j)
        draw, vector = (tiles.of_columns, inner.z) if name == "z" else (tiles.of_rows, inner.v)
        label = f"{signed(y[j - first])} {name}_{j}"
        return tile(draw(place.scan, vector), label, newest=j == place.step.k)

    terms = tiles.some_of(place.cycle, 3, term)
    joined: list[Html | str] = terms[:1]
    for before, one in pairwise(terms):
        joined += ["+"] * (isinstance(before, Html) and isinstance(one, Html)) + [one]
    return row(*joined, kind="strip", places=3)


def _iterate(place: Place, x: Array, name: str) -> Html:
    image = place.system.problem.image
    canvas = tiles.of_columns(place.scan, x, 0 if image is None else image.max())
    return tile(canvas, name, f"residual {small(place.system.measure(x)[0])}")


def _gain(place: Place) -> Child:
    k, first = place.step.k, place.outer.first
    before, after = place.run.result.history.residual[k - 1 : k + 1]
    restart = first > 1 and maths(f" x_0 is where GMRES restarted, after step {first - 1:,}.")
    missed = percent(norm(place.inner.v - place.system.A @ place.inner.z))
    cause = place.scene.alone and f" Its inner iteration had left {missed} of v."
    return f"This step left {percent(after / (before or 1))} of the residual.", cause, restart


def _change(value: float) -> str:
    return "+" * (value > 0) + signed(value)


def _lowered(number: int) -> str:
    """For a plot's or a slider's text, which is not HTML."""
    return str(number).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
