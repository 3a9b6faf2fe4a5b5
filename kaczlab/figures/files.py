"""A figure or a table as the content of a file."""

from collections.abc import Sequence

from kaczlab.figures.figure import Figure
from kaczlab.figures.renderers.csv import table_csv
from kaczlab.figures.renderers.latex import table_latex

FIGURE_KINDS = "pdf", "svg", "png"
SIZES = "paper", "slide"
TABLE_WRITERS = {"csv": table_csv, "tex": table_latex}


def figure_file(figures: Figure | Sequence[Figure], kind: str, size: str = "paper") -> bytes:
    """Several figures become the panels of one, with a common legend."""
    from kaczlab.figures.renderers.matplotlib import saved  # takes half a second to import

    return saved([figures] if isinstance(figures, Figure) else figures, kind, size)
