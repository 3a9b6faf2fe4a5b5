"""The controls of a solve's settings, for the sidebar of any view and for the lessons."""

from collections.abc import Sequence

import numpy as np

from kaczlab.dashboard.ui.blocks import method_name
from kaczlab.dashboard.ui.controls import checkbox, field, fold, labelled_switch, menu, slider, tick
from kaczlab.dashboard.ui.html import Child, Html, h, join
from kaczlab.solvers.methods import METHODS, Group
from kaczlab.studies.methods import DESCRIPTIONS, FULL_NAMES, LABELS, in_loop, twins
from kaczlab.studies.settings import MOST_SEEDS, Settings
from kaczlab.studies.system import Files

LOOP_LABELS = {"gmres": "inside GMRES", "alone": "alone", "both": "both"}
PAPER, USER = "The paper’s methods", "Your methods"  # the headings of the list of methods
MORE = ROWS, BLOCKS, OTHER, FAILING = (
    "One row a step",
    "Blocks of rows",
    "Other solvers",
    "Made to fail",
)
OMEGAS = tuple((np.arange(2, 39) / 20).tolist())
SLIDERS = {  # the label, the stops and the hint
    "eta": (
        "Inner tolerance η",
        (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
        "An inner iteration ends once it has cut its residual by this factor.",
    ),
    "noise": (
        "Noise ε",
        (0, 1e-6, 1e-5, 1e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3),
        "Each bᵢ is multiplied by 1 + εμᵢ, with μᵢ from −1 to 1.",
    ),
    "rtol": (
        "Tolerance",
        tuple(float(f"1e-{power}") for power in range(14, 0, -1)),
        "A solve has converged when its relative residual, or its error, is below this.",
    ),
    "maxiter": (
        "Cap on outer steps",
        (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000),
        "A solve ends after so many.",
    ),
    "seeds": (
        "Number of seeds",
        (1, 3, 5, 10, MOST_SEEDS),
        "A random method runs so many times. The plots show the median, and a band for all runs.",
    ),
    "beta": (
        "Sample or block size β",
        tuple(2**power for power in range(13)),
        "The rows drawn in a step. Sampled takes the best; Averaged and Momentum take the mean.",
    ),
}
FIELDS = {
    "max_inner": ("Cap on inner steps ℓmax", "In one outer step; “auto” tunes it."),
    "seed": ("Seed", "Fixes b, the noise and the random rows."),
}


def setting(settings: Settings, name: str) -> Html:
    """The control of the key "omega", "loop" or "stop", or of one in SLIDERS or FIELDS."""
    value = getattr(settings, name)
    if name == "omega":
        return _omega(value)
    if name == "loop":
        return _loop(settings)
    if name == "stop":
        return _stop(settings)
    if name in FIELDS:
        return field(FIELDS[name][0], name, value, FIELDS[name][1])
    label, stops, hint = SLIDERS[name]
    return slider(label, name, value, stops, hint)


def methods(settings: Settings) -> Html:
    """Twins have one box, and the switch above says which of them run."""
    sections: dict[str, list[str]] = {heading: [] for heading in (PAPER, USER, *MORE)}
    for name in in_loop(LABELS, "gmres"):
        sections[_section(name)].append(name)
    ticked = set(in_loop(settings.methods, "gmres"))
    lists = {heading: _ticks(settings, heading, names) for heading, names in sections.items()}
    more = fold(
        "More methods",
        h("div.compact", (lists[heading] for heading in MORE)),
        bool(ticked & {"sampled", "averaged", "momentum"}) and setting(settings, "beta"),
        is_open=any(ticked.intersection(sections[heading]) for heading in MORE),
    )
    return join(_loop(settings), lists[PAPER], lists[USER], more)


def more_settings(settings: Settings, files: Files) -> Html:
    sources = {"generated": "Generated: b = A·x", "stored": "From the matrix’s own file"}
    if files.b_name:
        sources["upload"] = f"From {files.b_name}"
    hint = "A generated b lies in the range of A. Add a file for b under “Your own”."
    rhs = menu("Right-hand side b", "rhs", settings.rhs, {"": sources}, hint)
    names = "noise", "stop", "rtol", "maxiter", "max_inner", "seed"
    return fold("More settings", rhs, (setting(settings, name) for name in names))


def _omega(omega: float | None) -> Html:
    hint = "How far a step goes: 1 lands on the row’s plane, more goes past it."
    value, tuned = omega or 1.0, omega is None
    fixed = slider("Relaxation ω", "omega", value, OMEGAS, hint, standby="tuned" * tuned)
    hint = "Each method tries ω = 0.1 to 1.9 and keeps its best. Moving the slider fixes ω."
    return join(fixed, checkbox("Tune ω for each method", "omega", tuned, hint, on="auto", off="1"))


def _stop(settings: Settings) -> Html:
    tests = {"residual": "The residual", "error": "The error against A⁺b"}
    if settings.noise or settings.stop == "discrepancy":
        tests["discrepancy"] = "The noise level (discrepancy)"
    hint = (
        "The test that ends a solve. With noise in b, the discrepancy principle stops once the "
        "residual is as small as the noise."
    )
    return menu("Stop on", "stop", settings.stop, {"": tests}, hint)


def _loop(settings: Settings) -> Html:
    hint = "The same row steps can run on their own, or supply the directions of GMRES."
    return labelled_switch("Run each iteration", "loop", settings.shown_loop, LOOP_LABELS, hint)


def _section(name: str) -> str:
    if (method := METHODS.get(name)) is None:  # least squares
        return OTHER
    if method.group is not Group.MORE:
        return {Group.PAPER: PAPER, Group.USER: USER}.get(method.group, FAILING)
    return OTHER if not twins(name) else ROWS if method.single_rows else BLOCKS


def _ticks(settings: Settings, heading: str, names: Sequence[str]) -> Child:
    ticks = [_tick(settings, name) for name in names]
    return ticks and h("fieldset", h("legend", heading), ticks)


def _tick(settings: Settings, name: str) -> Html:
    """It has the names and the lines that the plots have, so “K” is always K inside GMRES."""
    running = [one for one in in_loop([name], "both") if one in settings.methods]
    members = running or in_loop([name], settings.shown_loop or "gmres")
    names = h("span.names", map(method_name, running or members[:1]))
    about = f"{FULL_NAMES[name]}. {DESCRIPTIONS[members[0]]}"
    content = names, h("span.muted", FULL_NAMES[name])
    return tick(content, "methods", ",".join(members), bool(running), about)
