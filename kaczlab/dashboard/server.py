"""The server behind `kaczlab serve`."""

import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
import psutil
from panel.io.server import Server
from panel.viewable import Viewable

from kaczlab.dashboard.page import dashboard
from kaczlab.errors import InputError

EVERYWHERE = {"0.0.0.0": socket.AF_INET, "::": socket.AF_INET6}


def serve(
    port: int = 5006, address: str = "127.0.0.1", *, show: bool = False, lessons: Path | None = None
) -> None:
    """Serve the dashboard at /app until Ctrl-C; `show` opens it in a browser.

    The address 0.0.0.0 lets the local network in. There is no login.
    """
    server = create_server(port, address, lambda: dashboard(lessons=lessons))
    print("Kaczlab is running. Ctrl-C stops it.")
    print(*(f"  http://{host}:{port}/app" for host in _hosts(address)), sep="\n", flush=True)
    server.start()
    if show:
        server.io_loop.add_callback(server.show, "/app")
    try:
        server.io_loop.start()
    except KeyboardInterrupt:
        server.io_loop.stop()


def create_server(port: int, address: str, page: Callable[[], Viewable]) -> Server:
    """A server that is bound to its port, and is still to be started."""
    # The page keeps the URL itself, and Panel's `location` cannot read an IPv6 host.
    options: dict[str, Any] = {"location": False, "start": False, "show": False, "verbose": False}
    options["session_token_expiration"] = 24 * 3600  # seconds in which a page can connect again
    try:
        server = pn.serve({"app": page}, port=port, address=address, **options)
    except (OSError, OverflowError) as error:
        raise InputError(f"Cannot serve on port {port} of {address}: {error}.") from None
    assert isinstance(server, Server)
    return server


def _hosts(address: str) -> list[str]:
    """Names under which browsers can reach the server."""
    if address in ("127.0.0.1", "localhost"):
        return ["localhost", "127.0.0.1"]
    if address not in EVERYWHERE:
        return [_in_url(address)]
    found = (one for card in psutil.net_if_addrs().values() for one in card)
    numbers = [one.address for one in found if one.family == EVERYWHERE[address]]
    name = socket.gethostname().lower().removesuffix(".local")
    usable = (_in_url(number) for number in numbers if "%" not in number)  # not link-local
    return list(dict.fromkeys(["localhost", *usable, name, f"{name}.local"]))


def _in_url(address: str) -> str:
    return f"[{address}]" if ":" in address else address
