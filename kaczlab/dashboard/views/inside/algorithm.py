"""The paper's algorithm as pseudocode, in the form that each method runs."""

from itertools import groupby

from kaczlab.dashboard.ui.controls import button
from kaczlab.dashboard.ui.html import Html, h
from kaczlab.dashboard.views.inside.symbols import maths
from kaczlab.studies.inside.recording import RecordedSolve

FLEXIBLE = {
    "v": "take v_k, and set z = 0",
    "rows": "project z onto rows of Az = v_k",
    "stop": "until ‖v_k − Az‖ ≤ η, or ℓ_max steps",
    "z": "z_k = z, and store it in Z",
    "w": "w = Az_k",
    "h": "orthogonalise w: H and v_{k+1}",
    "y": "y minimises ‖βe_1 − Hy‖",
    "x": "x = Zy",
}
FIXED = FLEXIBLE | {
    "stop": "for exactly ℓ_max steps",
    "z": "z_k = z, which is not stored",
    "x": "x = B(Vy), by row steps on Vy",
}
ALONE = {
    "v": "v_k = r / ‖r‖, with r = b − Ax",
    "rows": FLEXIBLE["rows"],
    "stop": "until the next look at r",
    "z": "z_k = z",
    "x": "x ← x + ‖r‖ z_k",
}
OTHER = {"x": "one step of the method gives x"}
INNER = ("rows", "stop")


def lines_of(recording: RecordedSolve) -> dict[str, str]:
    step = recording.nearest(1)
    if step is None or step.direction is None:
        return OTHER
    lines = ALONE if step.combination is None else FLEXIBLE if step.combination.flexible else FIXED
    return lines if len(step.direction.rows) else lines | {"rows": "improve z for Az = v_k"}


def fullest(recordings: tuple[RecordedSolve, ...]) -> dict[str, str]:
    """The pseudocode to step through: that of the first method, unless the other has more lines."""
    return max(map(lines_of, recordings), key=len)


def pseudocode(lines: dict[str, str], lit: str, k: int) -> Html:
    blocks = (
        h("div.inner-lines" if inner else "div", (_line(lines, name, lit) for name in names))
        for inner, names in groupby(lines, INNER.__contains__)
    )
    start = "β = ‖b‖ and v_1 = b / β" if "y" in lines else "x = 0"
    return h(
        "section.algorithm.card",
        h("p.start.muted", h("span", maths(start))),
        h("p", h("span.muted", "for k = 1, 2, …"), h("b", f"k = {k:,}")),
        blocks,
        aria_label="The algorithm",
    )


def _line(lines: dict[str, str], name: str, lit: str) -> Html:
    current = "step" if name == lit else None
    return button(maths(lines[name]), "line", name, kind="bare", aria_current=current)
