"""The controls that stay on screen in a presentation: topic, methods, and the cursor's."""

from kaczlab.dashboard.ui.controls import icon_button, menu, slider, switch
from kaczlab.dashboard.ui.html import Html, h
from kaczlab.dashboard.views.inside.cursor import SECONDS, LineCursor, spread
from kaczlab.solvers.methods import Group
from kaczlab.studies.inside.keys import InsideKeys
from kaczlab.studies.inside.recording import MOST_BYTES
from kaczlab.studies.methods import FULL_NAMES, LABELS, LEAST_SQUARES, in_group

TOPICS = {
    "step": "One outer step",
    "row-space": "Shortest x",
    "eigenvalues": "Eigenvalues",
    "error": "Error",
    "bounds": "Bounds",
}


def toolbar(keys: InsideKeys) -> Html:
    beside = {"": {"": "no other"}, **_methods()}
    methods = keys.topic != "bounds" and (
        menu("Method", "shown", keys.shown, _methods()),
        menu("Compare with", "beside", keys.beside, beside),
    )
    return h("div.choices", switch("Topic", "topic", keys.topic, TOPICS), h("div.pair", methods))


def full_names(keys: InsideKeys) -> Html:
    names = (h("p.small", h("b", LABELS[name]), f": {FULL_NAMES[name]}") for name in keys.methods)
    return h("div", names)


def transport(cursor: LineCursor, keys: InsideKeys, playing: bool, stride: int) -> Html:
    unit = "line" if cursor.lines else "outer step"
    play = icon_button(
        "pause" if playing else "play",
        "Play or pause (Space)",
        "inside.play",
        shortcut="Space",
        aria_pressed=playing,
        data_pace=SECONDS["line" if cursor.lines else "step"],
    )
    back, forward = (
        bool(cursor.lines) and _move(icon, f"One outer step {way} (Shift {arrow})", move, key)
        for icon, way, arrow, move, key in (
            ("backward", "back", "←", "-1 step", "Shift+ArrowLeft"),
            ("forward", "forward", "→", "1 step", "Shift+ArrowRight"),
        )
    )
    stops = {k: f"{k:,} of {cursor.steps[-1]:,}" for k in spread(cursor.steps, keys.k)}
    kept = f"Of the later steps, one in {stride} fits in {MOST_BYTES // 10**6} MB."
    return h(
        "div.player",
        _move("first", "To the start (Home)", "first", "Home"),
        back,
        _move("previous", f"One {unit} back (←)", "-1 line", "ArrowLeft"),
        play,
        _move("next", f"One {unit} forward (→)", "1 line", "ArrowRight"),
        forward,
        _move("last", "To the end (End)", "last", "End"),
        slider("Outer step", "k", keys.k, stops, live=True),
        stride > 1 and h("span.small.muted", f"(1 in {stride} kept)", title=kept),
    )


def _move(icon: str, label: str, move: str, key: str) -> Html:
    return icon_button(icon, label, "inside.move", move, key)


def _methods() -> dict[str, dict[str, str]]:
    groups = {group: in_group(group) for group in Group}
    groups[Group.MORE] += (LEAST_SQUARES,)
    return {
        group: {name: LABELS[name] for name in names} for group, names in groups.items() if names
    }
