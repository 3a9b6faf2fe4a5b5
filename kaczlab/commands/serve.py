"""`kaczlab serve`."""

from argparse import Namespace

from kaczlab.commands.terminal import DONE
from kaczlab.errors import InputError
from kaczlab.solvers.user_rules.files import load_rules


def run(arguments: Namespace) -> int:
    if not 0 < arguments.port < 2**16:
        raise InputError(f"The port must be from 1 to 65535, not {arguments.port}.")
    if not arguments.address.strip():  # a socket would take this for every address
        raise InputError("The address is empty.")
    load_rules(arguments.rules)
    from kaczlab.dashboard.server import serve

    serve(arguments.port, arguments.address, show=arguments.show)
    return DONE
