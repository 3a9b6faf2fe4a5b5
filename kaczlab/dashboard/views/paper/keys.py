"""The URL keys of the Paper view."""

from dataclasses import dataclass

from kaczlab.studies.keys import Keyed, key, one_of, optional
from kaczlab.studies.paper.experiments import EXPERIMENTS
from kaczlab.studies.paper.measuring import RUNS


@dataclass(frozen=True)
class PaperKeys(Keyed):
    """With no `table`, the view opens on the first one that has a matrix at hand."""

    table: str | None = key(None, optional(one_of(*EXPERIMENTS)))
    mode: str = key("quick", one_of(*RUNS))
