"""The ω sweep of the tuning: each method's residual at ℓmax, and its choice."""

from functools import lru_cache

from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.figures import show_figure
from kaczlab.dashboard.ui.html import Html
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.figures import Band, Line, Look
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.keys import encode
from kaczlab.studies.settings import Settings
from kaczlab.studies.sweep import sweep_figure


def sweep(state: CompareState) -> Html:
    return _card(state.tuned, state.settings, state.look)


@lru_cache(maxsize=8)  # the cursor does not change it
def _card(tuned: Comparison | None, settings: Settings, look: Look) -> Html:
    figure = sweep_figure(tuned, settings.omega)
    kinds = set(map(type, figure.marks))
    if tuned and not tuned.unfinished and Line not in kinds:
        hint = "no method in this run tunes ω"
    elif settings.omega is not None:
        hint = "● the tuner’s choice, □ yours; the sweep is off the clock"
    else:
        hint = "● the choice" + "; bands span a random method’s ten sweeps" * (Band in kinds)
    drawn = show_figure("omega-sweep", figure, look, subject=encode(settings.to_query()))
    return card("sweep", "Tuning ω", drawn, hint=hint)
