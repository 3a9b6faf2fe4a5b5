"""Everything that the parts of Compare draw from."""

from dataclasses import dataclass

from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.sparsity import Sparsity
from kaczlab.studies.trace import Trace


@dataclass(frozen=True)
class Scene:
    """`run` counts the runs, so that a plot can drop the reader's zoom when a new one starts."""

    race: Comparison | None
    pinned: Comparison | None
    portrait: Sparsity | None
    keys: CompareKeys
    tolerance: float
    run: int
    ended: bool

    @property
    def traces(self) -> tuple[Trace, ...]:
        return self.race.traces if self.race else ()
