"""Everything that the parts of Compare are drawn from."""

from dataclasses import dataclass
from functools import cached_property

from kaczlab.dashboard.views.compare.cursor import Cursor
from kaczlab.dashboard.views.compare.keys import CompareKeys
from kaczlab.figures import Look
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.settings import Settings
from kaczlab.studies.sparsity import Sparsity


@dataclass(frozen=True)
class CompareState:
    """`race` is the whole run so far. `tuned` has its sweeps over ω, also if ω was set by hand."""

    settings: Settings
    keys: CompareKeys
    look: Look
    race: Comparison | None
    ended: bool
    tuned: Comparison | None
    pinned: Comparison | None
    sparsity: Sparsity | None

    @property
    def finished(self) -> Comparison | None:
        return self.race if self.ended else None

    @cached_property
    def cursor(self) -> Cursor:
        return Cursor.of(self.finished, self.keys)

    @cached_property
    def shown(self) -> Comparison | None:
        """The race up to the cursor."""
        spent = self.cursor.spent
        return (
            self.race.until(self.cursor.cost, spent)
            if self.race and spent is not None
            else self.race
        )
