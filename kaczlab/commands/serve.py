"""Serve the dashboard, to this computer alone unless --address says otherwise."""

from argparse import ArgumentParser, Namespace

from kaczlab.commands.terminal import DONE
from kaczlab.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=5006, metavar="N", help="(default 5006)")
    parser.add_argument(
        "--address",
        default="127.0.0.1",
        help="where to listen; 0.0.0.0 lets a class on the local network in, with no login "
        "(default 127.0.0.1)",
    )
    parser.add_argument("--show", action="store_true", help="open the dashboard in a browser")


def run(arguments: Namespace) -> int:
    if not 0 < arguments.port < 2**16:
        raise InputError(f"The port must be from 1 to 65535, not {arguments.port}.")
    if not arguments.address.strip():  # a socket would take this for every address
        raise InputError("The address is empty.")
    from kaczlab.dashboard.server import serve

    serve(arguments.port, arguments.address, show=arguments.show)
    return DONE
