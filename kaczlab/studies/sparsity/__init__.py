"""How full AAᵀ is, why the paper's estimate differs from that, and whether storing it pays."""

from kaczlab.studies.sparsity.figures import density_figure, patterns_figure
from kaczlab.studies.sparsity.measuring import Sparsity, measure_sparsity
from kaczlab.studies.sparsity.text import explanation, payoff

__all__ = [
    "Sparsity",
    "density_figure",
    "explanation",
    "measure_sparsity",
    "patterns_figure",
    "payoff",
]
