"""The page as `panel serve app.py` and `kaczlab serve` both show it."""

import gc
import logging
import socket
import sys

import panel as pn
import panel_material_ui as pmui
import psutil
from threadpoolctl import threadpool_limits
from tornado.websocket import WebSocketClosedError

from kaczlab.dashboard.memory import Janitor
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.shell import Shell
from kaczlab.errors import InputError

EVERYWHERE = "0.0.0.0"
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


def serve(port: int = 5006, address: str = "127.0.0.1", *, show: bool = False) -> None:
    """Serve the dashboard at /app until Ctrl-C; `show` opens it in a browser.

    The address 0.0.0.0 lets the local network in. There is no login.
    """
    hosts = _hosts(address)
    try:
        server = pn.serve(
            {"app": dashboard},
            port=port,
            address=address,
            websocket_origin=[f"{host}:{port}" for host in hosts],
            title="Kaczlab",
            start=False,
            show=False,
            verbose=False,
        )
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot serve on port {port} of {address}: {error}.") from None
    print("Kaczlab is running. Ctrl-C stops it.")
    print(*(f"  http://{host}:{port}/app" for host in hosts), sep="\n", flush=True)
    server.start()
    if show:
        server.io_loop.add_callback(server.show, "/app")
    try:
        server.io_loop.start()
    except KeyboardInterrupt:
        server.io_loop.stop()


def _hosts(address: str) -> list[str]:
    """The names under which browsers may reach the server."""
    if address in ("127.0.0.1", "localhost"):
        return ["localhost", "127.0.0.1"]
    if address != EVERYWHERE:
        return [address]
    cards = psutil.net_if_addrs().values()
    numbers = [one.address for card in cards for one in card if one.family == socket.AF_INET]
    name = socket.gethostname().lower().removesuffix(".local")
    return list(dict.fromkeys(["localhost", *numbers, name, f"{name}.local"]))
