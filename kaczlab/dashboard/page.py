"""The page as `panel serve app.py` and `kaczlab serve` both show it.

Building Bokeh models for each visitor is what makes a Panel page slow. So the page has a single
component, which carries requests and frames (see frames.py), and everything else is plain HTML.
"""

import logging
from functools import cache
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.settings import settings
from panel.custom import JSComponent
from panel.viewable import Viewable
from threadpoolctl import threadpool_limits
from tornado.websocket import WebSocketClosedError

from kaczlab.dashboard.assets import STATIC, document_template
from kaczlab.dashboard.frames import Frames, Message
from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.tab import Tab
from kaczlab.dashboard.views.lessons.course import lessons_folder
from kaczlab.dashboard.work.pool import Visitor
from kaczlab.errors import InputError
from kaczlab.solvers.user_rules.files import VARIABLE, load_rules
from kaczlab.studies.keys import Query, spell
from kaczlab.studies.methods import usual_methods
from kaczlab.studies.system import Files


@cache
def limit_blas() -> threadpool_limits:
    """One thread a solve: CPU times then compare, and two workers take two cores and no more."""
    return threadpool_limits(1, user_api="blas")


def _is_fault(record: logging.LogRecord) -> bool:
    """A tab that closes in the middle of a frame is no fault, though Tornado reports one."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


logging.getLogger("asyncio").addFilter(_is_fault)


class Channel(JSComponent):
    _esm = STATIC / "channel.js"

    def __init__(self, frames: Frames) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._frames = frames

    def _handle_msg(self, request: Message) -> None:
        self._send_msg(self._frames.answer(request))

    def _get_properties(self, doc: Any) -> dict[str, Any]:
        """Panel's stylesheets are not needed, and a rebuilt session would ask a CDN for them."""
        return super()._get_properties(doc) | {"stylesheets": []}


def dashboard(
    files: Files | None = None, start: Query | None = None, lessons: Path | None = None
) -> Viewable:
    """The page of one new tab, in the state that its URL describes.

    The tab begins with `files` as its own, and a URL with no query stands for the keys in `start`.
    `lessons` is the folder of a lecturer's own, by default the one that KACZLAB_LESSONS names.
    """
    limit_blas()
    notices = _load_rules()
    document = pn.state.curdoc
    assert document is not None
    context: Any = document.session_context
    # With --warm and --dev, Panel runs the app once with no visitor. That must start no worker,
    # since threads do not survive the fork of --num-procs.
    if context.server_context is None:
        document_template()
        return pn.Spacer()
    start = start or {"methods": spell(usual_methods())}
    arguments = pn.state.session_args or {}
    query = {name: values[-1].decode(errors="replace") for name, values in arguments.items()}
    visitor = Visitor(lambda: bool(context.session and context.session.connection_count))
    session = Session(query or start, files, visitor=visitor, lessons=lessons_folder(lessons))
    session.notices += notices
    document.on_session_destroyed(lambda _: session.close())
    frames = Frames(Tab(session))
    document.template = document_template()
    document.template_variables["start"] = frames.next()
    pn.config.reconnect = True
    settings.simple_ids = False  # after a restart, counted ids would repeat those on the open page
    return Channel(frames)


def _load_rules() -> list[str]:
    """`panel serve` runs nothing before the first visit, so a bad file can only be a notice."""
    try:
        load_rules()
    except InputError as error:
        return [f"The rules in {VARIABLE} are not loaded. {error}"]
    return []
