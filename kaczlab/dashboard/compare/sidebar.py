"""The controls of a comparison. Other views can take any of them."""

from html import escape

import numpy as np
from panel.viewable import Viewable

from kaczlab.dashboard.controls import Fold, Slider, Tie, checkbox, field, slider
from kaczlab.dashboard.elements import Ticks
from kaczlab.dashboard.markup import box, method_name
from kaczlab.dashboard.matrix.picker import right_hand_side
from kaczlab.dashboard.session import Session
from kaczlab.solvers.methods import Group
from kaczlab.studies.methods import DESCRIPTIONS, LEAST_SQUARES, in_group
from kaczlab.studies.settings import Settings

ETAS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
OMEGAS = tuple((np.arange(2, 39) / 20).tolist())
TOLERANCES = tuple(float(f"1e-{power}") for power in range(14, 0, -1))
STEP_CAPS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000)
NOISES = (0, 1e-6, 1e-5, 1e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3)
SAMPLES = tuple(2**power for power in range(13))


def methods(session: Session) -> Viewable:
    paper = in_group(Group.PAPER)
    fold = Fold("More runners", lambda: _more_runners(session))

    def reveal(settings: Settings) -> None:
        if set(settings.methods) - set(paper) and not fold.built:
            fold.toggle()

    session.watch(Settings, reveal)
    return box(_ticks(session, "The paper’s methods", paper), fold.layout, margin=(0, 0, 6, 0))


def eta(session: Session) -> Viewable:
    hint = "An inner iteration ends once it has cut its residual by this factor."
    return slider(session, Settings, "eta", "Inner tolerance η", hint, ETAS)


def omega(session: Session) -> Viewable:
    hint = "How far a step goes: 1 lands on the row’s plane, more overshoots it."
    dial = Slider("Relaxation ω", hint, OMEGAS, lambda value: session.update(Settings, omega=value))
    hint = "Each method tries ω = 0.1 to 1.9 and keeps its best. Moving the slider fixes ω."
    tune = checkbox(
        "Tune ω for each method",
        hint,
        lambda tuned: session.update(Settings, omega=None if tuned else dial.widget.value),
    )

    def follow(settings: Settings) -> None:
        tuned = settings.omega is None
        tune.set(tuned)
        dial.set(settings.omega or 1.0, standby="tuned" if tuned else "")

    session.watch(Settings, follow)
    return box(dial.widget, tune.widget)


def more(session: Session) -> Viewable:
    """The right-hand side and its noise, the tolerance, the cap on outer steps, ℓmax, the seed."""
    return Fold("More settings", lambda: _more_settings(session)).layout


def _more_settings(session: Session) -> list[Viewable]:
    sliders = [
        ("noise", "Noise ε", "Each bᵢ is multiplied by 1 + εμᵢ, with μᵢ from −1 to 1.", NOISES),
        ("rtol", "Tolerance", "A solve has converged when ‖b − Ax‖ / ‖b‖ is below.", TOLERANCES),
        ("maxiter", "Most outer steps", "A solve gives up after so many.", STEP_CAPS),
    ]
    fields = [
        ("max_inner", "Most inner steps ℓmax", "In one outer step; “auto” tunes it."),
        ("seed", "Seed", "Fixes b, the noise and the random rows."),
    ]
    return [
        right_hand_side(session),
        *(slider(session, Settings, *spec) for spec in sliders),
        *(field(session, Settings, *spec) for spec in fields),
    ]


def _more_runners(session: Session) -> list[Viewable]:
    hint = "Sampled takes the best of β random rows: 1 is random, and many is greedy."
    beta = slider(session, Settings, "beta", "Sample size β", hint, SAMPLES)
    session.watch(Settings, lambda now: beta.param.update(visible="sampled" in now.methods))
    return [
        _ticks(session, "Beyond the paper", (*in_group(Group.MORE), LEAST_SQUARES)),
        beta,
        _ticks(session, Group.DEMONSTRATION, in_group(Group.DEMONSTRATION)),
    ]


def _ticks(session: Session, caption: str, names: tuple[str, ...]) -> Viewable:
    def ticked(chosen: list[str]) -> None:
        others = [name for name in session.settings.methods if name not in names]
        session.update(Settings, methods=[*others, *chosen])

    lines = (
        f'<label class="tick"><input type="checkbox" value="{name}">{method_name(name)}'
        f'<span class="muted">{escape(DESCRIPTIONS[name])}</span></label>'
        for name in names
    )
    tie = Tie(Ticks(content=f"<h3>{escape(caption)}</h3>{''.join(lines)}"), ticked)
    session.watch(Settings, lambda now: tie.set([name for name in names if name in now.methods]))
    return tie.widget
