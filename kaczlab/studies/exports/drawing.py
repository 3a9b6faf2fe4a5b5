"""The look of every exported figure: a vector drawing as wide as a journal's page."""

import io
from collections.abc import Callable
from threading import Lock
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

WIDTH = 6.5  # inches
_STYLE: Any = {
    "font.size": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "text.usetex": False,
}
_DRAWING = Lock()  # Matplotlib's settings are global


def saved(draw: Callable[[Figure], Axes], kind: str, height: float = 2.8) -> bytes:
    """The figure as "svg" or "pdf". `draw` returns the axes whose lines make the legend."""
    with _DRAWING, rc_context(_STYLE):
        figure = Figure(figsize=(WIDTH, height), layout="constrained")
        lines, labels = draw(figure).get_legend_handles_labels()
        if lines:
            columns = max(1, min(5, 100 // (max(map(len, labels)) + 9)))
            figure.legend(lines, labels, loc="outside upper center", ncols=columns, handlelength=4)
        output = io.BytesIO()
        figure.savefig(output, format=kind)
    return output.getvalue()


def line_look(method: str, label: str | None = None) -> dict[str, Any]:
    """Keywords for `plot`."""
    style = style_of(method)
    dashes = (0, [part / 2 for part in style.dash]) if style.dash else "-"
    text = plain(label or LABELS[method])
    return {"label": text, "color": style.colour, "linestyle": dashes, "linewidth": 1.3}


def plain(text: str) -> str:
    """A user's name, which Matplotlib must neither read as a formula nor hide for its first _."""
    printable = "".join(c if c.isprintable() else " " for c in text)
    return " " * text.startswith("_") + printable.replace("$", r"\$")
