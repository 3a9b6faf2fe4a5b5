"""A Bokeh figure on the page. It is built once for the process; a visitor is sent only its data."""

from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache
from typing import Any

from bokeh.core.serialization import Serializer
from bokeh.embed import json_item
from bokeh.models import ColumnDataSource, Plot

from kaczlab.dashboard.ui.html import Html, to_json, widget

Columns = Mapping[str, Any]


def source(name: str, *columns: str) -> ColumnDataSource:
    """An empty source, which `plot` fills by its name."""
    return ColumnDataSource({column: [] for column in columns}, name=name)


def plot(
    build: Callable[..., Plot],
    *arguments: Hashable,
    label: str,
    data: Mapping[str, Columns],
    properties: Mapping[str, Mapping[str, Any]] | None = None,
    subject: object = None,
    tap: str | None = None,
    drag: str | None = None,
) -> Html:
    """The figure `build(*arguments)`, which fills the box that its parent gives it.

    `data` has the columns of sources, and `properties` other values, by the names of the models.
    `label` is for screen readers. The visitor's zoom stays until `subject` changes. `tap` and
    `drag` name actions, whose value is the point under the pointer, as "x y".
    """
    updates = {name: {"data": dict(columns)} for name, columns in data.items()}
    serializer = Serializer(deferred=False)
    parts: dict[str, Any] = {
        name: {key: serializer.encode(value) for key, value in values.items()}
        for name, values in {**updates, **(properties or {})}.items()
    }
    parts |= {"figure": _serialised(build, arguments), "subject": str(subject)}
    return widget(
        "widgets/plot",
        "div.plot",
        parts,
        role="img",
        aria_label=label,
        data_tap=tap,
        data_drag=drag,
    )


@lru_cache(maxsize=256)
def _serialised(build: Callable[..., Plot], arguments: tuple[Hashable, ...]) -> Html:
    return to_json(json_item(build(*arguments))["doc"])
