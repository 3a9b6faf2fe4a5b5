"""The first half of an outer step: from v, by row steps, to the direction z."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import norm

from kaczlab.common.arrays import Array
from kaczlab.dashboard.ui.controls import keys_button, slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside import tiles
from kaczlab.dashboard.views.inside.cursor import spread
from kaczlab.dashboard.views.inside.curve import REFERENCE, log_axis
from kaczlab.dashboard.views.inside.state import InsideState
from kaczlab.dashboard.views.inside.symbols import counted, maths
from kaczlab.dashboard.views.inside.tiles import Tile
from kaczlab.dashboard.views.inside.topics.line import Explanation, Place, in_gmres, places
from kaczlab.dashboard.views.settings import setting
from kaczlab.figures import (
    MUTED,
    NEUTRAL,
    Axis,
    Figure,
    Line,
    Mark,
    Points,
    Rule,
    Texts,
)
from kaczlab.studies.formatting import count, percent, small
from kaczlab.studies.inside import replay

LISTED = 8  # row numbers that are written out
MOST_POINTS = 1500
FARTHEST_CAP = 5  # times the steps taken: a larger ℓmax lies beyond the plot
ETA_ROUNDING = 1.01  # the solver may test η in single precision
NO_SINGLE_ROWS = "Its steps are not single projections, so only their end is drawn."


def right_hand_side(state: InsideState) -> Explanation:
    k, gmres = state.keys.k, in_gmres(state)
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
    return Explanation(f"v_{k} is the right-hand side for this step", sentence, _basis)


def row_steps(state: InsideState) -> Explanation:
    k, most = state.keys.k, longest_inner(state)
    picks = min(state.keys.picks, most)
    counts = spread(range(1, max(most, 1) + 1), picks)
    stops = {stop: f"{count(stop)} of {count(most)}" for stop in counts}
    if most:
        what = (
            "A row is a ray, and each step" if state.study.scan else "Each step takes one row. It"
        )
        sentence = f"{what} adds to z the multiple of that row which corrects its equation."
    else:
        sentence = "Each step improves z, so that less of v is left."
    tools = most > 1 and slider("Row steps", "picks", picks, stops, live=True)
    return Explanation(f"Row steps on Az = v_{k} build z", sentence, _rows, tools)


def stopping(state: InsideState) -> Explanation:
    if not in_gmres(state):
        sentence = "With no GMRES, an outer step is only a look at the residual. η does not end it."
        sweep = {"max_inner": str(state.study.system.A.shape[0])}
        offer = not state.settings.max_inner and keys_button(
            "Look once a sweep", sweep, kind="bare"
        )
        return Explanation("The iteration pauses, and then goes on", (sentence, " ", offer), _decay)
    sentence = (
        "z need not be exact, since GMRES corrects it. A smaller η"
        + ", with the larger ℓ_max that is tuned for it," * (not state.settings.max_inner)
        + " allows more row steps here, and leaves less for the outer steps to do."
    )
    tools = setting(state.settings, "eta")
    return Explanation("The inner iteration stops early", maths(sentence), _decay, tools)


def direction(state: InsideState) -> Explanation:
    k = state.keys.k
    sentence = (
        f"z_{k} solves Az = v_{k} only roughly. It is not the answer, but x can move along it."
    )
    return Explanation(f"z_{k} is a new direction for x", maths(sentence), _directions)


def longest_inner(state: InsideState) -> int:
    """The most rows that were kept of an inner iteration at the cursor."""
    directions = (place.step.direction for place in places(state))
    return max((len(one.rows) for one in directions if one), default=0)


def _basis(place: Place) -> tuple[Child, Child]:
    def v(j: int, detail: str, newest: bool) -> Tile:
        return Tile(place.inner_at(j).v, f"v_{j}", detail, of_rows=True, newest=newest)

    reading = "Each outer step adds a column to V, at a right angle to the others."
    return _newest_column(place, "V", v, "one pixel for each ray", reading)


def _directions(place: Place) -> tuple[Child, Child]:
    is_stored = place.step.combination is None or place.outer.flexible

    def z(j: int, detail: str, newest: bool) -> Tile:
        vector = place.inner_at(j).z if detail or is_stored else None
        return Tile(vector, f"z_{j}", detail, newest=newest and is_stored)

    reading = "Z keeps every direction." if is_stored else "Z is not stored, to save memory."
    return _newest_column(place, "Z", z, "blue is negative", reading)


def _newest_column(
    place: Place, matrix: str, column: Callable[[int, str, bool], Tile], key: str, reading: str
) -> tuple[Child, Child]:
    """This step's column of V or Z, and inside GMRES the whole matrix. `key` is for a picture."""
    k, entries = place.step.k, place.system.A.shape[matrix == "Z"]
    newest = column(k, key if place.scan else f"{count(entries)} entries", False)
    large = place.row(f"{matrix.lower()}{k}", newest)
    if place.step.combination is None:
        return large, None
    columns = tiles.some_of(place.cycle, 3, lambda j: column(j, "", j == k))
    return (large, place.strip(matrix, f"{matrix} =", *columns)), reading


def _rows(place: Place) -> tuple[Child, Child]:
    """Steps that are not single projections cannot be repeated, so only their end is drawn."""
    inner, scan, k = place.inner, place.scan, place.step.k
    rows = inner.rows[: place.state.keys.picks]
    z = replay.after(place.system, inner, len(rows)) if len(rows) else inner.z
    left, top = inner.v - place.system.A @ z, tiles.largest(scan, inner.v)
    length = f"length {small(norm(left))}"
    rest = Tile(left, f"v_{k} − Az", length, of_rows=True, top=top, picked=rows)
    built = Tile(z, "z", f"after {counted(len(rows) or inner.length, 'row step')}", picked=rows)
    if not len(rows):
        return place.row("rows", rest, built), NO_SINGLE_ROWS
    listed = ", ".join(str(one + 1) for one in rows[-LISTED:].tolist())
    reading = f"Rows {'… ' * (len(rows) > LISTED)}", h("b", listed)
    if scan is None:
        return (_order(place, rows), place.state.alone and place.row("rows", rest)), reading
    return place.row("rows", rest, built), reading


def _order(place: Place, rows: Array) -> Html:
    m, steps = place.system.A.shape[0], np.arange(1, len(rows) + 1)
    across = Axis("row step", 0.5 - 0.01 * len(rows), 0.5 + 1.01 * len(rows), "count", 4)
    up = Axis("row of A", 0.5 - 0.04 * m, 0.5 + 1.04 * m, "count", 4)
    kept = slice(None, None, 1 + len(rows) // MOST_POINTS)
    size = float(np.clip(40 / len(rows) ** 0.45, 2.5, 10))
    points = Points(steps[kept], rows[kept] + 1, place.colour, size)
    return place.show("order", Figure(across, up, [points], "The rows that were picked, in order"))


def _decay(place: Place) -> tuple[Child, Child]:
    inner, eta, gmres = place.inner, place.run.eta, place.step.combination
    decay, watches = replay.residuals(place.system, inner), bool(gmres and gmres.flexible)
    marks, other_length, other_values = _with_usual_eta(place)
    end = max(min(inner.cap, FARTHEST_CAP * inner.length) * bool(gmres), inner.length, other_length)
    across = Axis("row steps", 0, 1.04 * max(end, 1), "count", 4)
    up = log_axis("‖v − Az‖", decay.values, other_values, eta / 1.3 if watches else 1)
    if watches:
        marks += Rule(y=eta), Texts(0, eta, f"η = {eta:g}", "bottom_left")
    if gmres:
        cap = f"ℓmax = {count(inner.cap)}" + " →" * (end < inner.cap)
        marks += Rule(x=inner.cap), Texts(min(end, inner.cap), up.span[1], cap, "top_right")
    if len(inner.rows):
        marks.append(place.curve(decay.counts, decay.values))
    left = decay.values[-1]
    marks.append(Points([0, inner.length], [1, left], place.colour, [7, 11]))
    if not gmres:
        why = "Until this look"
    elif not watches:
        why = "It always takes ℓ_max"
    elif left <= ETA_ROUNDING * eta:
        why = "It reached η"
    else:
        why = "It ran into ℓ_max" if inner.length >= inner.cap else "It could go no further"
    reading = (
        h("b", maths(why)),
        f": {counted(inner.length, 'row step')} left {percent(left)} of v.",
        not len(inner.rows) and f" {NO_SINGLE_ROWS}",
    )
    summary = "The inner residual against the row steps"
    return place.show("inner-residual", Figure(across, up, marks, summary)), reading


def _with_usual_eta(place: Place) -> tuple[list[Mark], int, Array]:
    """The same outer step in grey, with its length and its residuals, if that run was made."""
    run = place.state.study.with_usual_eta
    step = run.steps.get(place.step.k) if run else None
    if not (run and step and step.direction):
        return [], 0, np.ones(1)
    decay, label = replay.residuals(place.system, step.direction), f"η = {run.eta:g}"
    end = decay.counts[-1], decay.values[-1]
    marks: list[Mark] = [
        Points(*end, NEUTRAL, 11),
        Texts(*end, f"stops here with {label}", "bottom_left", MUTED, gap=7),
    ]
    if len(step.direction.rows):
        marks.append(Line(decay.counts, decay.values, REFERENCE, label))
    return marks, step.direction.length, decay.values
