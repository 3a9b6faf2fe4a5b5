"""The ω sweep of the tuning: each method's residual at ℓmax, and its choice."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache

from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.figures import show_figure
from kaczlab.dashboard.ui.html import Html
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.figures import Band, Line, Look
from kaczlab.solvers.user_rules.definition import revision
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.keys import encode
from kaczlab.studies.settings import Settings
from kaczlab.studies.sweep import sweep_figure


@dataclass(frozen=True)
class _Sweeps:
    """Equal for the snapshots of a race once its methods are tuned, so these are drawn once."""

    tuned: Comparison | None = field(compare=False)
    content: Hashable


def sweep(state: CompareState) -> Html:
    tuned = state.tuned
    traces = tuned.traces if tuned else ()
    content = tuple((trace.method, trace.sweep.tobytes(), trace.omega) for trace in traces)
    ended = bool(tuned and not tuned.unfinished)
    return _card(_Sweeps(tuned, (content, revision())), ended, state.settings, state.look)


@lru_cache(maxsize=32)
def _card(sweeps: _Sweeps, ended: bool, settings: Settings, look: Look) -> Html:
    figure = sweep_figure(sweeps.tuned, settings.omega)
    kinds = set(map(type, figure.marks))
    if ended and Line not in kinds:
        hint = "no method in this run tunes ω"
    elif settings.omega is not None:
        hint = "● the tuner’s choice, □ yours; the sweep is off the clock"
    else:
        hint = "● the choice" + "; bands span a random method’s ten sweeps" * (Band in kinds)
    drawn = show_figure("omega-sweep", figure, look, subject=encode(settings.to_query()))
    return card("sweep", "Tuning ω", drawn, hint=hint)
