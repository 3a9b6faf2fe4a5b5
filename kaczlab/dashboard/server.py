"""The server behind `kaczlab serve`."""

import socket

import psutil

from kaczlab.dashboard.memory import restart_on_malloc
from kaczlab.errors import InputError

EVERYWHERE = "0.0.0.0"


def serve(port: int = 5006, address: str = "127.0.0.1", *, show: bool = False) -> None:
    """Serve the dashboard at /app until Ctrl-C; `show` opens it in a browser.

    The address 0.0.0.0 lets the local network in. There is no login.
    """
    restart_on_malloc()
    import panel as pn  # takes seconds, which a restart would spend twice

    from kaczlab.dashboard.page import dashboard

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
