"""Plain descriptions of figures and tables. `renderers` draws them, and knows no study.

A description is made once, and serves the page, notebooks, the terminal and every file.
"""

from kaczlab.figures.figure import Axis, ColourScale, Figure
from kaczlab.figures.label import Label
from kaczlab.figures.look import ACCENT, INK, MUTED, NEUTRAL, PAPER, Look
from kaczlab.figures.marks import (
    GUIDE,
    Area,
    Band,
    Boxes,
    Image,
    Line,
    Mark,
    Points,
    Rule,
    Stroke,
    Texts,
)
from kaczlab.figures.table import Cell, Column, Row, Table

__all__ = [
    "ACCENT",
    "GUIDE",
    "INK",
    "MUTED",
    "NEUTRAL",
    "PAPER",
    "Area",
    "Axis",
    "Band",
    "Boxes",
    "Cell",
    "ColourScale",
    "Column",
    "Figure",
    "Image",
    "Label",
    "Line",
    "Look",
    "Mark",
    "Points",
    "Row",
    "Rule",
    "Stroke",
    "Table",
    "Texts",
]
