"""The page as `panel serve app.py` and `kaczlab serve` both show it."""

import gc
import logging
import sys

import panel as pn
import panel_material_ui as pmui
from threadpoolctl import threadpool_limits
from tornado.websocket import WebSocketClosedError

from kaczlab.dashboard.memory import Janitor
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.shell import Shell

_JANITOR = Janitor()

# One BLAS thread a solve: CPU times then compare, and two workers take two cores and no more.
threadpool_limits(1, user_api="blas")
# A solve takes the GIL back after every kernel. While a page is being built, that would cost it
# the default of 5 ms each time.
sys.setswitchinterval(0.0005)
# Panel collects garbage after each visit. It need not look through the libraries every time.
gc.freeze()


def _is_news(record: logging.LogRecord) -> bool:
    """A tab that closes in the middle of a frame is no fault, though Tornado reports one."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


logging.getLogger("asyncio").addFilter(_is_news)


def dashboard() -> pmui.Page:
    """The page of one new tab, in the state that its URL describes."""
    pn.config.respect_explicit_sizing = True  # a box keeps its sizing, whatever it holds
    pn.state.on_session_destroyed(_JANITOR.tab_closed)
    arguments = pn.state.session_args or {}
    query = {name: values[-1].decode(errors="replace") for name, values in arguments.items()}
    if "lesson" in query:
        query.setdefault("view", "lessons")
    return Shell(Session(query)).page
