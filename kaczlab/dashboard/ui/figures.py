"""Figures and tables on the page, each with its menu for saving.

A figure's plot is built and serialised once for the process. A visitor is sent that text, and
then only the values that have changed. A `name` must be the only one of its kind on the page; it
is also the name of the saved file.
"""

from functools import lru_cache
from math import isfinite
from typing import Any

import numpy as np
from bokeh.core.serialization import Serializer
from bokeh.embed import json_item
from markupsafe import Markup

from kaczlab.dashboard.ui.html import Child, Html, h, to_json, widget
from kaczlab.dashboard.ui.saving import figure_menu, table_menu
from kaczlab.figures import Figure, Look, Table
from kaczlab.figures.renderers.bokeh_data import plot_values
from kaczlab.figures.renderers.bokeh_plot import Structure, empty_plot
from kaczlab.figures.renderers.html import legend_html, notes_html, table_html

_SHORT = 40  # numbers: so few are quicker to write out than to compress


def show_figure(
    name: str,
    figure: Figure,
    look: Look,
    *,
    subject: object = None,
    tap: str | None = None,
    drag: str | None = None,
) -> Html:
    """It fills the box that its parent gives it.

    With a `subject`, a mouse drags to zoom, and the zoom stays until the subject changes. `tap`
    and `drag` name actions, whose value is the point under the pointer, as "x y".
    """
    parts: dict[str, Any] = {
        model: {key: _encoded(key, value) for key, value in properties.items()}
        for model, properties in plot_values(figure, look).items()
    }
    parts["figure"] = _serialised(Structure.of(figure, look, zoom=subject is not None))
    parts["subject"] = str(subject)
    gestures = {"data_figure": name, "data_tap": tap, "data_drag": drag}
    drawn = widget("widgets/plot", "div", parts, role="img", aria_label=figure.summary, **gestures)
    return h("div.plot", drawn, figure_menu(name, figure))


def show_legend(figure: Figure) -> Html:
    """A sample and the label of each mark that has one."""
    return h("div.figure-legend.small", Markup(legend_html(figure)))


def show_table(name: str, table: Table, label: str, *, action: str = "", hint: str = "") -> Child:
    """The table and then its notes. `label` is for screen readers.

    A click on a row that has a key sends that to `action`; `hint` says what it does.
    """
    rows = Markup(table_html(table, action, hint))
    scrolling = h("div.scroll", rows, tabindex=0, role="group", aria_label=label)
    drawn = h("div.tabular", scrolling, table_menu(name, table), data_table=name)
    return drawn, Markup(notes_html(table.notes))


@lru_cache(maxsize=256)
def _serialised(structure: Structure) -> Html:
    return to_json(json_item(empty_plot(structure))["doc"])


def _encoded(key: str, value: Any) -> Any:
    """Bokeh's serialiser is slow, and most entries of a source do not need it."""
    serializer = Serializer(deferred=False)
    if key != "data":
        return serializer.encode(value)
    return {name: [_plain(one, serializer) for one in column] for name, column in value.items()}


def _plain(entry: Any, serializer: Serializer) -> Any:
    if isinstance(entry, np.ndarray):
        is_short = entry.ndim == 1 and len(entry) <= _SHORT and np.isfinite(entry).all()
        return (
            [float(f"{one:.7g}") for one in entry.tolist()]
            if is_short
            else serializer.encode(entry)
        )
    return serializer.encode(entry) if isinstance(entry, float) and not isfinite(entry) else entry
