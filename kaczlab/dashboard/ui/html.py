"""HTML from Python calls. Plain strings are escaped, so a visitor's text stays text."""

import json
from collections.abc import Iterable, Mapping
from functools import cache
from html import escape
from typing import Any, TypeAlias

from markupsafe import Markup

from kaczlab.dashboard.state.downloads import Offer

Html: TypeAlias = Markup
# None, False and the empty string give nothing, so that `condition and h(...)` can be a child.
Child: TypeAlias = str | bool | Iterable["Child"] | None

_VOID = frozenset(("br", "hr", "img", "input"))


class _Offering(Markup):
    offers: Mapping[str, Offer]


def offering(html: str, offers: Mapping[str, Offer]) -> Html:
    """HTML with the things in it that can be saved. They pass to every element that holds it."""
    if not offers:
        return Markup(html)
    marked = _Offering(html)
    marked.offers = offers
    return marked


def offers_in(*parts: str) -> dict[str, Offer]:
    marked = [part for part in parts if type(part) is _Offering]
    return {name: offer for part in marked for name, offer in part.offers.items()}


def h(tag: str, *children: Child, **attributes: Any) -> Html:
    """`h("p.small.muted", "text", data_row=3)` is `<p class="small muted" data-row="3">text</p>`.

    An attribute that is None or False is left out. Those of ARIA spell out true and false.
    """
    name, opening = _opening(tag)
    parts = [opening]
    for key, value in attributes.items():
        if isinstance(value, bool) and key.startswith("aria"):
            value = str(value).lower()
        if value is not None and value is not False:
            text = "" if value is True else escape(str(value))
            parts.append(f' {key.rstrip("_").replace("_", "-")}="{text}"')
    parts.append(">")
    if name not in _VOID:
        _add(parts, children)
        parts.append(f"</{name}>")
    return offering("".join(parts), offers_in(*parts))


def join(*children: Child) -> Html:
    """Several children with no element around them."""
    parts: list[str] = []
    _add(parts, children)
    return offering("".join(parts), offers_in(*parts))


def widget(script: str, tag: str, data: dict[str, Any], **attributes: Any) -> Html:
    """An element whose content `static/<script>.js` draws from `data`.

    The values are plain data, or what `to_json` returned. Only those that change are sent again.
    """
    entries = (
        h("script", to_json(value), type="application/json", data_name=name)
        for name, value in data.items()
    )
    return h(tag, entries, data_widget=script, **attributes)


def to_json(value: Any) -> Html:
    """JSON that is safe inside a script element."""
    if isinstance(value, Markup):
        return value
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return Markup(text.replace("<", "\\u003c"))


@cache
def _opening(tag: str) -> tuple[str, str]:
    name, *classes = tag.split(".")
    names = " ".join(filter(None, classes))
    return name, f'<{name} class="{names}"' if names else f"<{name}"


def _add(parts: list[str], children: Iterable[Child]) -> None:
    for child in children:
        if isinstance(child, Markup):
            parts.append(child)
        elif isinstance(child, str):
            parts.append(escape(child, quote=False))
        elif child is not None and not isinstance(child, bool):
            _add(parts, child)
