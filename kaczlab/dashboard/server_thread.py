"""A server on loopback that runs beside the program which started it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import ClassVar

import panel as pn
from panel.io.server import Server
from panel.viewable import Viewable

from kaczlab.dashboard.page import limit_blas
from kaczlab.dashboard.server import create_server
from kaczlab.studies.waiting import as_they_end

ADDRESS = "127.0.0.1"


class ServerThread:
    """It has an event loop of its own, so the page also answers while a notebook's cell runs."""

    _running: ClassVar[set["ServerThread"]] = set()

    def __init__(self, port: int, page: Callable[[], Viewable]) -> None:
        started: Future[Server] = Future()
        self._thread = Thread(target=_serve, args=(port, page, started), daemon=True)
        self._thread.start()
        server = next(as_they_end([started])).result()
        self._loop, self.url = server.io_loop, f"http://{ADDRESS}:{server.port}/app"
        self._running.add(self)
        limit_blas()  # on this thread, since only the thread that has set a limit can lift it

    def stop(self) -> None:
        """The last server to stop gives BLAS its threads back."""
        if self not in self._running:
            return
        self._running.remove(self)
        self._loop.add_callback(self._loop.stop)
        self._thread.join()
        if not self._running:
            with limit_blas():  # its end restores the earlier limits
                limit_blas.cache_clear()


def _serve(port: int, page: Callable[[], Viewable], started: Future[Server]) -> None:
    loop = asyncio.new_event_loop()
    asyncio.set_event_loop(loop)
    try:
        server = create_server(port, ADDRESS, page)
        server.start()
    except Exception as error:
        started.set_exception(error)
        loop.close()
        return
    started.set_result(server)
    server.io_loop.start()
    _release(server)
    for task in (tasks := asyncio.all_tasks(loop)):
        task.cancel()
    loop.run_until_complete(asyncio.gather(*tasks, return_exceptions=True))
    server.io_loop.close(all_fds=True)  # open pages then say that the server is gone


def _release(server: Server) -> None:
    """Stopping a Bokeh server neither ends its sessions nor takes it off Panel's list."""
    server.stop()
    for session in server.get_sessions():
        for callback in list(session.document.session_destroyed_callbacks):
            callback(session.document.session_context)
    for name in [name for name, entry in pn.state._servers.items() if entry[0] is server]:
        del pn.state._servers[name]
