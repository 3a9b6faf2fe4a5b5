"""Finds the controls of ui/controls.py in a page, and the values that each can set."""

import json
from collections.abc import Sequence
from html.parser import HTMLParser

import numpy as np

from kaczlab.studies.keys import Query, decode

MOST_VALUES = 7  # of a slider or a list, unless its values are given


class Controls(HTMLParser):
    """`values` has all that each key can be set to, and `few` a coarser choice of them.

    `buttons` has the queries of those that set several keys, and `moves` the action and the value
    of each button that steps, by its shortcut.
    """

    def __init__(self, html: str) -> None:
        super().__init__()
        self.values: dict[str, list[str]] = {}
        self.few: dict[str, list[str]] = {}
        self.buttons: list[Query] = []
        self.moves: dict[str, tuple[str, str]] = {}
        self._list, self._options = "", list[str]()
        self.feed(html[html.index("<main") : html.index("</main>")])

    def add(self, key: str, values: Sequence[str], most: int = MOST_VALUES) -> None:
        places = np.unique(np.linspace(0, len(values) - 1, min(most, len(values))).round())
        self.values.setdefault(key, []).extend(values)
        self.few.setdefault(key, []).extend(values[int(place)] for place in places)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        one = {name: value or "" for name, value in attrs}
        key, action, value = (one.get(name, "") for name in ("data-key", "data-action", "value"))
        shortcut = one.get("aria-keyshortcuts", "").partition(" ")[0]
        if tag == "select":
            self._list, self._options = key, []
        elif tag == "option":
            self._options.append(value)
        elif key and "data-stops" in one:
            self.add(key, [stop for stop, _ in json.loads(one["data-stops"])])
        elif key and one.get("type") == "checkbox":
            self.add(key, [value, one["data-off"]])
        elif key and tag == "button":
            self.add(key, [value])
        elif action == "page.set" and "view" not in decode(value):
            self.buttons.append(decode(value))
        elif action and shortcut not in ("", "Space") and not action.startswith("lessons."):
            self.moves[shortcut] = action, value

    def handle_endtag(self, tag: str) -> None:
        if tag == "select" and self._list:
            self.add(self._list, self._options)
