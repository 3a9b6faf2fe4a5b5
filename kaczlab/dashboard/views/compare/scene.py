"""Everything that the parts of Compare are drawn from."""

from dataclasses import dataclass

from kaczlab.dashboard.ui.theme import Look
from kaczlab.dashboard.views.compare.keys import CompareKeys
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.sparsity import Sparsity
from kaczlab.studies.trace import Trace


@dataclass(frozen=True)
class Scene:
    """`run` counts the runs, so that a plot can drop the reader's zoom when a new one starts."""

    race: Comparison | None
    pinned: Comparison | None
    sparsity: Sparsity | None
    keys: CompareKeys
    look: Look
    tolerance: float
    run: int
    ended: bool

    @property
    def traces(self) -> tuple[Trace, ...]:
        return self.race.traces if self.race else ()
