"""Widgets tied to a key of the session: they set it on release, and follow it when it changes."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.viewable import Viewable
from panel.widgets import WidgetBase

from kaczlab.dashboard.markup import box
from kaczlab.dashboard.session import Session
from kaczlab.studies.keys import Keyed, spell

WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "size": "small", "margin": (6, 0)}
PLAIN_CASE = {"textTransform": "none"}
SLIM = PLAIN_CASE | {"height": 28, "minHeight": 0, "py": 0, "fontSize": 13, "whiteSpace": "nowrap"}


class Tie:
    """Tells `changed` of what the visitor does to a widget, but not of what `set` does."""

    def __init__(self, widget: WidgetBase, changed: Callable[[Any], object]) -> None:
        self.widget = widget
        self._changed = changed
        self.setting = False
        on_release = isinstance(widget, pmui.DiscreteSlider | pmui.FloatSlider | pmui.IntSlider)
        self._signal = "value_throttled" if on_release else "value"
        widget.param.watch(self._heard, self._signal)

    def set(self, value: object, **others: Any) -> None:
        self.setting = True
        try:
            with pn.util.edit_readonly(self.widget):
                self.widget.param.update(**others, **{"value": value, self._signal: value})
        finally:
            self.setting = False

    def _heard(self, event: Any) -> None:
        if not self.setting:
            self._changed(event.new)


class Slider(Tie):
    """A slider over round values, which takes in any other value that a link gives it."""

    def __init__(
        self, label: str, hint: str, stops: Sequence[float], changed: Callable[[Any], object]
    ) -> None:
        self._stops = stops
        widget = pmui.DiscreteSlider(
            label=label,
            description=hint,
            options=_labelled(stops),
            value=stops[0],
            tooltips=False,
            **WIDE | {"margin": (4, 0, 0, 0)},
        )
        super().__init__(widget, changed)

    def set(self, value: Any, **others: Any) -> None:
        super().set(value, options=_labelled(sorted({*self._stops, value})), **others)


def bind(session: Session, kind: type[Keyed], name: str, widget: WidgetBase) -> WidgetBase:
    """Tie any widget with a `value` to one key."""
    tie = Tie(widget, lambda value: session.update(kind, **{name: value}))
    session.watch(kind, lambda keys: tie.set(getattr(keys, name)))
    return widget


def slider(
    session: Session, kind: type[Keyed], name: str, label: str, hint: str, stops: Sequence[float]
) -> WidgetBase:
    tie = Slider(label, hint, stops, lambda value: session.update(kind, **{name: value}))
    session.watch(kind, lambda keys: tie.set(getattr(keys, name)))
    return tie.widget


def field(session: Session, kind: type[Keyed], name: str, label: str, hint: str) -> WidgetBase:
    """A typed value, read as the same key in a link would be."""
    widget = pmui.TextInput(label=label, helper_text=hint, **WIDE | {"margin": (8, 0)})
    tie = Tie(widget, lambda written: session.update(kind, **{name: written.strip()}))
    session.watch(kind, lambda keys: tie.set(spell(getattr(keys, name))))
    return widget


def switch(
    session: Session, kind: type[Keyed], name: str, options: Mapping[str, str]
) -> WidgetBase:
    """A row of small buttons, from labels to values, of which one is down."""
    slim = {**PLAIN_CASE, "py": "1px", "px": "8px", "fontSize": "0.8rem", "whiteSpace": "nowrap"}
    widget = pmui.RadioButtonGroup(
        options=dict(options),
        variant="outlined",
        size="small",
        margin=0,
        width=None,
        sx={"& .MuiToggleButton-root": slim},
    )
    return bind(session, kind, name, widget)


def button(label: str, pressed: Callable[[], object], **options: Any) -> pmui.Button:
    defaults = {"size": "small", "margin": 0, "variant": "outlined", "sx": SLIM}
    return pmui.Button(label=label, on_click=lambda _: pressed(), **defaults | options)


class Fold:
    """A heading that opens on a click. What it holds is built then, to keep the page light."""

    def __init__(self, title: str, build: Callable[[], Sequence[Viewable]]) -> None:
        self._build = build
        self._body = box(visible=False)
        self._head = button(title, self.toggle, variant="text", icon="chevron_right")
        self.layout = box(self._head, self._body)

    @property
    def built(self) -> bool:
        return bool(self._body.objects)

    def toggle(self) -> None:
        if not self.built:
            self._body.objects = list(self._build())
        self._body.visible = not self._body.visible
        self._head.icon = "expand_more" if self._body.visible else "chevron_right"


def _labelled(values: Sequence[float]) -> dict[str, float]:
    return {_label(value): value for value in values}


def _label(value: float) -> str:
    if value == 0 or 1e-3 <= value < 1e6:
        return f"{value:,.12g}"
    mantissa, exponent = f"{value:.11e}".split("e")
    return f"{float(mantissa):.12g}e{int(exponent)}"
