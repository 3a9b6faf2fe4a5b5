"""Buttons, sliders, boxes and lists. static/controls.js reports what the visitor does to them.

A control has a `target`: a URL key such as "eta", which it sets, or an action such as
"compare.run", which calls `on_run` of the view `compare` with the control's value as text.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.ui.icons import icon as draw_icon
from kaczlab.studies.keys import Query, encode, spell
from kaczlab.studies.settings import PARAMETER

Stops = Mapping[Any, str]  # a slider's values in order, and the text for each


def button(
    label: Child,
    target: str,
    value: object = "",
    *,
    icon: str = "",
    kind: str = "outlined",
    **attributes: Any,
) -> Html:
    """The kinds are outlined, filled, text, and bare for a button that its view styles."""
    content = icon and draw_icon(icon), label
    return h(f"button.{kind}", content, value=spell(value), **_aim(target), **attributes)


def keys_button(label: Child, query: Query, **options: Any) -> Html:
    """Sets several keys at once."""
    return button(label, "page.set", encode(query), **options)


def icon_button(
    icon: str, label: str, target: str, value: object = "", shortcut: str = "", **attributes: Any
) -> Html:
    """A `shortcut`, such as "ArrowRight" or "Space", presses it from anywhere on the page."""
    attributes |= {"aria_label": label, "title": label, "aria_keyshortcuts": shortcut or None}
    return button(None, target, value, icon=icon, kind="round", **attributes)


def switch(label: str, target: str, value: object, options: Mapping[Any, str]) -> Html:
    """A row of small buttons, one for each value in `options`, of which one is pressed."""
    buttons = (
        button(text, target, option, kind="bare", aria_pressed=option == value)
        for option, text in options.items()
    )
    return h("div.switch", buttons, role="group", aria_label=label)


def labelled_switch(
    label: str, target: str, value: object, options: Mapping[Any, str], hint: str
) -> Html:
    return h("div.menu", _caption(label, hint), switch(label, target, value, options))


def slider(
    label: str,
    target: str,
    value: Any,
    stops: Stops | Sequence[float],
    hint: str = "",
    *,
    live: bool = False,
    standby: str = "",
) -> Html:
    """It acts on release, or during the drag if `live`. With `standby` it is grey and says that.

    Stops that are given as numbers also take in any other value that a link has set.
    """
    if not isinstance(stops, Mapping):
        stops = {stop: number_label(stop) for stop in sorted({*stops, value})}
    track = h(
        "input",
        type="range",
        max=len(stops) - 1,
        value=list(stops).index(value),
        aria_label=label,
        aria_description=hint or None,
        data_stops=json.dumps([[spell(stop), text] for stop, text in stops.items()]),
        data_standby=standby or None,
        data_live=live,
        **_aim(target),
    )
    return h("div.slider", _caption(label, hint, h("b", standby or stops[value])), track)


def playback(moved: Html, enabled: bool) -> Html:
    """A live slider, with buttons and keys that play it and step it: see static/playback.js."""

    def move(tag: str, name: str, label: str, shortcut: str, *content: Child) -> Html:
        names = {"aria_label": label, "title": label, "aria_keyshortcuts": shortcut}
        return h(tag, content or draw_icon(name), data_move=name, disabled=not enabled, **names)

    faces = (
        h("span.idle", draw_icon("play"), "Play"),
        h("span.playing", draw_icon("pause"), "Pause"),
    )
    return h(
        "div.playback",
        move("button.filled", "play", "Play or pause (Space)", "Space", faces),
        move("button.round", "first", "To the start (Home)", "Home"),
        move("button.round", "previous", "One step back (←)", "ArrowLeft"),
        move("button.round", "next", "One step forward (→)", "ArrowRight"),
        move("button.round", "last", "To the end (End)", "End"),
        moved,
    )


def checkbox(
    label: Child, target: str, checked: bool, hint: str = "", *, on: str = "1", off: str = "0"
) -> Html:
    box = _box(target, checked, on, off, hint)
    return h("div.checkbox", _caption(h("label", box, label), hint))


def tick(content: Child, name: str, member: str, checked: bool, title: str | None = None) -> Html:
    """A checkbox that adds `member`, or several with commas, to the list under the key `name`."""
    on, off = (encode({"name": name, "member": member, "ticked": state}) for state in "10")
    return h(
        "label.tick",
        _box("page.tick", checked, on, off, ""),
        content,
        data_member=member,
        title=title,
    )


def menu(
    label: str, target: str, value: str, groups: Mapping[str, Mapping[str, str]], hint: str = ""
) -> Html:
    """`groups` has, under each heading (or under none, ""), the text for each value."""
    entries: list[Child] = []
    for heading, texts in groups.items():
        options = [
            h("option", text, value=one, selected=one == value) for one, text in texts.items()
        ]
        entries.append(h("optgroup", options, label=heading) if heading else options)
    select = h("select", entries, aria_label=label, aria_description=hint or None, **_aim(target))
    return h("div.menu", _caption(label, hint), select)


def field(label: str, target: str, value: object, hint: str = "", **attributes: Any) -> Html:
    """A typed value, read as the same key in a link would be."""
    attributes |= {"aria_label": label, "aria_description": hint or None, **_aim(target)}
    typed = h("input", type="text", value=spell(value), autocomplete="off", **attributes)
    return h("div.field", _caption(label, hint), typed)


def fold(title: str, *children: Child, is_open: bool = False) -> Html:
    """A heading that opens on a click."""
    return h("details.fold", h("summary", draw_icon("next"), title), children, open=is_open)


def number_label(value: float) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e6:
        return f"{value:,.12g}"
    mantissa, exponent = f"{value:.11e}".split("e")
    return f"{float(mantissa):.12g}e{int(exponent)}"


def _aim(target: str) -> dict[str, Any]:
    is_action = "." in target and not target.startswith(PARAMETER)
    return {"data_action" if is_action else "data_key": target}


def _box(target: str, checked: bool, on: str, off: str, hint: str) -> Html:
    state = {"checked": checked, "value": on, "data_off": off, "aria_description": hint or None}
    return h("input", type="checkbox", **state, **_aim(target))


def _caption(label: Child, hint: str, *more: Child) -> Html:
    """The hint appears under the pointer, and while the control has the keyboard's focus."""
    tip = hint and h("span.help", draw_icon("help"), h("span.hint", hint), aria_hidden=True)
    return h("div.caption", label, tip, more)
