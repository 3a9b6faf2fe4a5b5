"""What passes between a tab and static/connection.js.

The browser sends a request with the visitor's actions, and gets a frame: the whole page, in
pieces of HTML. A piece that the last frame had too is sent as its index there. The browser asks
again once it has drawn the frame, so a slow browser gets fewer frames and never late ones.
"""

import re
from secrets import token_hex
from typing import Any

from kaczlab.dashboard.state.keys import PageKeys
from kaczlab.dashboard.tab import Tab

Message = dict[str, Any]

PAUSE = 0.15  # seconds before the browser asks again, while a job runs
PAUSE_A_VISITOR = 0.12  # in a crowd, so that drawing leaves most of the time to the solves

# The "<" that begins a piece. Inside the lookahead, it would take ten times as long to find.
PIECE = re.compile(r"<(?=(?:div|section|script|tr|figure|label|p)[ >])")


class Frames:
    def __init__(self, tab: Tab) -> None:
        self._tab = tab
        self._last = ""  # names the last frame
        self._pieces: dict[str, int] = {}

    def answer(self, request: Message) -> Message:
        """The first request on a connection names the frame that the browser has, and its URL.

        If that is not the last frame, one was lost or the session is new. The URL then counts.
        """
        tab, actions = self._tab, request["actions"]
        if request.get("frame", self._last) != self._last:
            self._pieces, actions = {}, [["page.open", request["search"]], *actions]
        for action, value in actions:
            tab.act(action, value)
        frame = self.next() if tab.session.poll() or actions else {"busy": tab.session.busy}
        pause = max(PAUSE, PAUSE_A_VISITOR * tab.session.crowd)
        return frame | {"answers": request["number"], "pause": pause}

    def next(self) -> Message:
        tab, session = self._tab, self._tab.session
        files = tab.downloads.collect()
        first, *others = PIECE.split(tab.draw())
        pieces = [first, *(f"<{piece}" for piece in others)]
        sent = [self._pieces.get(piece, piece) for piece in pieces]
        self._pieces = {piece: index for index, piece in enumerate(pieces)}
        self._last = token_hex(4)
        page = session.get(PageKeys)
        return {
            "name": self._last,
            "pieces": sent,
            "search": session.search,
            "dark": page.theme == "dark",
            "presenting": page.present,
            "files": files,
            "busy": session.busy,
        }
