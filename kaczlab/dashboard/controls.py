"""Widgets tied to a key of the session: they set it on release, and follow it when it changes."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import panel_material_ui as pmui
from panel.viewable import Viewable

from kaczlab.dashboard.markup import box
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.widgets import Button, Check, Dial, Menu, Segments
from kaczlab.studies.keys import Keyed, spell

WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "size": "small", "margin": (6, 0)}
_SPACED: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (4, 0)}


class Tie:
    """Tells `changed` of what the visitor does to a widget, but not of what `set` does."""

    def __init__(self, widget: Any, changed: Callable[[Any], object]) -> None:
        self.widget = widget
        self._changed = changed
        self._setting = False
        widget.param.watch(self._heard, "value")

    def set(self, value: object, **others: Any) -> None:
        self._setting = True
        try:
            self.widget.param.update(value=value, **others)
        finally:
            self._setting = False

    def _heard(self, event: Any) -> None:
        if not self._setting:
            self._changed(event.new)


class Slider(Tie):
    """A slider over round values, which takes in any other value that a link gives it."""

    def __init__(
        self,
        label: str,
        hint: str,
        stops: Sequence[float],
        changed: Callable[[Any], object],
        zero: str = "0",
    ) -> None:
        self._stops, self._zero = stops, zero
        super().__init__(Dial(label=label, description=hint, **_SPACED), changed)

    def set(self, value: Any, **others: Any) -> None:
        stops = [
            [stop, _label(stop) if stop else self._zero] for stop in sorted({*self._stops, value})
        ]
        super().set(value, stops=stops, **others)


def checkbox(label: str, hint: str, changed: Callable[[bool], object]) -> Tie:
    return Tie(Check(label=label, description=hint, **_SPACED), changed)


def menu(label: str, hint: str, changed: Callable[[str], object]) -> Tie:
    """Its `set` takes the `groups` of a `Menu`."""
    return Tie(Menu(label=label, description=hint, **_SPACED), changed)


def bind(session: Session, kind: type[Keyed], name: str, widget: Viewable) -> Viewable:
    """Tie any widget with a `value` to one key."""
    tie = Tie(widget, lambda value: session.update(kind, **{name: value}))
    session.watch(kind, lambda keys: tie.set(getattr(keys, name)))
    return widget


def slider(
    session: Session, kind: type[Keyed], name: str, label: str, hint: str, stops: Sequence[float]
) -> Viewable:
    tie = Slider(label, hint, stops, lambda value: session.update(kind, **{name: value}))
    session.watch(kind, lambda keys: tie.set(getattr(keys, name)))
    return tie.widget


def field(session: Session, kind: type[Keyed], name: str, label: str, hint: str) -> Viewable:
    """A typed value, read as the same key in a link would be."""
    widget = pmui.TextInput(label=label, helper_text=hint, **WIDE | {"margin": (8, 0)})
    tie = Tie(widget, lambda written: session.update(kind, **{name: written.strip()}))
    session.watch(kind, lambda keys: tie.set(spell(getattr(keys, name))))
    return widget


def switch(session: Session, kind: type[Keyed], name: str, options: Mapping[str, str]) -> Viewable:
    """A row of small buttons, from labels to values, of which one is down."""
    return bind(session, kind, name, Segments(options=dict(options)))


def button(label: str, pressed: Callable[[], object], **options: Any) -> Button:
    return Button(pressed, label=label, **options)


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


def _label(value: float) -> str:
    if 1e-3 <= value < 1e6:
        return f"{value:,.12g}"
    mantissa, exponent = f"{value:.11e}".split("e")
    return f"{float(mantissa):.12g}e{int(exponent)}"
