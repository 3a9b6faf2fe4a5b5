"""The first half of an outer step: from v, by row steps, to the direction z."""

import numpy as np
from scipy.linalg import norm

from kaczlab.arrays import Array
from kaczlab.dashboard.ui.controls import slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside import tiles
from kaczlab.dashboard.views.inside.algorithm import FLEXIBLE, lines_of
from kaczlab.dashboard.views.inside.chart import Axis, Chart, log_axis
from kaczlab.dashboard.views.inside.cursor import spread
from kaczlab.dashboard.views.inside.scene import Scene, nothing
from kaczlab.dashboard.views.inside.symbols import counted, maths
from kaczlab.dashboard.views.inside.tiles import row, tile
from kaczlab.dashboard.views.inside.topics.line import Line, Place, in_gmres, places
from kaczlab.dashboard.views.settings import setting
from kaczlab.studies.formatting import count, percent, small
from kaczlab.studies.inside import replay

LISTED = 8  # row numbers that are written out
MOST_POINTS = 1500
FARTHEST_CAP = 5  # times the steps taken: a larger ℓmax lies beyond the plot


def right_hand_side(scene: Scene) -> Line:
    k, gmres = scene.keys.k, in_gmres(scene)
    if k == 1:
        origin = "Row steps turn each v into a direction z, and GMRES combines the z. " * bool(
            gmres
        )
        origin += "v_1 is b, scaled to length 1."
    elif not gmres or gmres[0].outer.first == k:
        origin = f"v_{k} is the residual b − Ax, scaled to length 1."
    else:
        origin = f"v_{k} is the new part of what step {k - 1} missed, scaled to length 1."
    sentence = maths(f"{origin} The inner iteration must now solve Az\u00a0=\u00a0v_{k}.")
    return Line(f"v_{k} is the right-hand side for this step", sentence, _basis)


def row_steps(scene: Scene) -> Line:
    k, most = scene.keys.k, longest_inner(scene)
    picks = min(scene.keys.picks, most)
    counts = spread(range(1, max(most, 1) + 1), picks)
    stops = {stop: f"{count(stop)} of {count(most)}" for stop in counts}
    what = "A row is a ray, and each step" if scene.study.scan else "Each step takes one row. It"
    sentence = f"{what} adds to z the multiple of that row which corrects its equation."
    tools = most > 1 and slider("Row steps", "picks", picks, stops, live=True)
    return Line(f"Row steps on Az = v_{k} build z", sentence, _rows, tools)


def stopping(scene: Scene) -> Line:
    sentence = (
        "z need not be exact, since GMRES corrects it. A smaller η, and the larger ℓ_max that is "
        "tuned for it, cost more row steps here and leave less for the outer steps to do."
    )
    tools = setting(scene.settings, "eta")
    return Line("The inner iteration stops early", maths(sentence), _decay, tools)


def direction(scene: Scene) -> Line:
    k = scene.keys.k
    sentence = (
        f"z_{k} solves Az = v_{k} only roughly. It is not the answer, but x can move along it."
    )
    return Line(f"z_{k} is a new direction for x", maths(sentence), _directions)


def longest_inner(scene: Scene) -> int:
    """The most rows that were kept of an inner iteration at the cursor."""
    directions = (place.step.direction for place in places(scene))
    return max((len(one.rows) for one in directions if one), default=0)


def _basis(place: Place) -> tuple[Child, Child]:
    k, scan = place.step.k, place.scan
    how = "one pixel for each ray" if scan else f"{count(len(place.inner.v))} entries"
    large = row(tile(tiles.of_rows(scan, place.inner.v), f"v_{k}", how))
    if place.step.combination is None:
        return large, None

    def stored(j: int) -> Html:
        return tile(tiles.of_rows(scan, place.inner_at(j).v), f"v_{j}", newest=j == k)

    reading = "Each outer step adds a column to V, at a right angle to the others."
    return (large, _columns("V", tiles.some_of(place.cycle, 3, stored))), reading


def _directions(place: Place) -> tuple[Child, Child]:
    k, scan = place.step.k, place.scan
    how = "blue is negative" if scan else f"{count(len(place.inner.z))} entries"
    large = row(tile(tiles.of_columns(scan, place.inner.z), f"z_{k}", how))
    if place.step.combination is None:
        return large, None
    flexible = place.outer.flexible

    def stored(j: int) -> Html:
        z = place.inner_at(j).z
        canvas = tiles.of_columns(scan, z) if flexible else tiles.empty(scan)
        return tile(canvas, f"z_{j}", newest=j == k and flexible)

    reading = "Z keeps every direction." if flexible else "Z is not stored, to save memory."
    return (large, _columns("Z", tiles.some_of(place.cycle, 3, stored))), reading


def _columns(name: str, terms: list[Html | str]) -> Html:
    return row(f"{name} =", *terms, kind="strip", places=3)


def _rows(place: Place) -> tuple[Child, Child]:
    inner, scan, k = place.inner, place.scan, place.step.k
    if not len(inner.rows):
        return nothing("A block step takes many rows at once, so they have no order."), None
    rows = inner.rows[: place.scene.keys.picks]
    z = replay.after(place.system, inner, len(rows))
    left = inner.v - place.system.A @ z
    rest = tiles.of_rows(scan, left, tiles.largest(scan, inner.v), rows)
    terms = [tile(rest, f"v_{k} − Az", f"length {small(norm(left))}")]
    listed = ", ".join(str(one + 1) for one in rows[-LISTED:].tolist())
    reading = f"Rows {'… ' * (len(rows) > LISTED)}", h("b", listed)
    if scan is None:
        return (_order(place, rows), place.scene.alone and row(*terms)), reading
    built = tile(tiles.of_columns(scan, z, picked=rows), "z", f"after {counted(len(rows), 'step')}")
    return row(*terms, built), reading


def _order(place: Place, rows: Array) -> Html:
    m, steps = place.system.A.shape[0], np.arange(1, len(rows) + 1)
    across = Axis("row step", 0.5 - 0.01 * len(rows), 0.5 + 1.01 * len(rows), "count")
    chart = Chart(
        place.scene.look, across, Axis("row of A", 0.5 - 0.04 * m, 0.5 + 1.04 * m, "count")
    )
    kept = slice(None, None, 1 + len(rows) // MOST_POINTS)
    size = float(np.clip(40 / len(rows) ** 0.45, 1.5, 9))
    chart.points(steps[kept], rows[kept] + 1, place.colour, size)
    return chart.draw("The rows that were picked, in order")


def _decay(place: Place) -> tuple[Child, Child]:
    inner, eta, look = place.inner, place.run.eta, place.scene.look
    decay, watches = replay.residuals(place.system, inner), lines_of(place.run) is FLEXIBLE
    end = min(inner.cap, FARTHEST_CAP * inner.length)
    across = Axis("row steps", 0, 1.04 * end, "count")
    chart = Chart(look, across, log_axis("‖v − Az‖", decay.values, eta / 1.3 if watches else 1))
    if watches:
        chart.guide([0, across.high], [eta, eta])
        chart.words(0, eta, f"η = {eta:g}", "bottom_left")
    chart.guide([inner.cap] * 2, [chart.y.low, chart.y.high])
    beyond = " →" * (end < inner.cap)
    chart.words(end, chart.y.high, f"ℓmax = {count(inner.cap)}{beyond}", "top_right")
    chart.curve(decay.counts, decay.values, place.run.method)
    chart.points(inner.length, decay.values[-1], place.colour, 10)
    left = decay.values[-1]
    why = "It reached η" if inner.length < inner.cap or left <= eta else "It ran into ℓ_max"
    reading = (
        h("b", maths(why if watches else "It always takes ℓ_max")),
        f": {counted(inner.length, 'step')} left {percent(left)} of v.",
    )
    return chart.draw("The inner residual against the row steps"), reading
