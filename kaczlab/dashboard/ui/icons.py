"""Icons, as outlines on a square of side 24."""

from functools import cache

from kaczlab.dashboard.ui.html import Html, h

_OUTLINES = {
    "menu": "M4 7h16M4 12h16M4 17h16",
    "link": "M10 8H7a4 4 0 0 0 0 8h3M14 8h3a4 4 0 0 1 0 8h-3M8.5 12h7",
    "present": "M3 4h18M5 4v11h14V4M12 15v3l-4 3M12 18l4 3",
    "sun": "M12 8a4 4 0 0 0 0 8 4 4 0 0 0 0-8M12 2v2M12 20v2M2 12h2M20 12h2"
    "M5 5l1.4 1.4M17.6 17.6 19 19M5 19l1.4-1.4M17.6 6.4 19 5",
    "moon": "M20 14.5A8.5 8.5 0 1 1 9.5 4 7 7 0 0 0 20 14.5z",
    "play": "M8 5.5v13l10-6.5z",
    "pause": "M9 6v12M15 6v12",
    "again": "M19 12a7 7 0 1 1-2.2-5.1L19 9M19 4v5h-5",
    "stop": "M7 7h10v10H7z",
    "backward": "M20 7v10l-7-5zM11 7v10l-7-5z",
    "forward": "M4 7v10l7-5zM13 7v10l7-5z",
    "first": "M7 6v12M17 6l-6 6 6 6",
    "last": "M17 6v12M7 6l6 6-6 6",
    "previous": "M15 6l-6 6 6 6",
    "next": "M9 6l6 6-6 6",
    "up": "M6 15l6-6 6 6",
    "down": "M6 9l6 6 6-6",
    "pin": "M8 4h8M9.5 4v6L7 14h10l-2.5-4V4M12 14v7",
    "download": "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 20h14",
    "upload": "M12 16V5M7.5 9 12 4.5 16.5 9M5 20h14",
    "search": "M10 4a6 6 0 0 0 0 12 6 6 0 0 0 0-12M14.5 14.5 20 20",
    "close": "M6 6l12 12M18 6 6 18",
    "help": "M12 3a9 9 0 0 0 0 18 9 9 0 0 0 0-18M12 11v5M12 7.5v.5",
}


@cache
def icon(name: str) -> Html:
    return h("svg.icon", h("path", d=_OUTLINES[name]), viewBox="0 0 24 24", aria_hidden=True)
