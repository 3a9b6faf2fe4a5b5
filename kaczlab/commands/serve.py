"""`kaczlab serve`."""

from argparse import Namespace

from kaczlab.commands.terminal import DONE, print_error
from kaczlab.errors import InputError
from kaczlab.solvers.user_rules.files import load_rules


def run(arguments: Namespace) -> int:
    if not 0 < arguments.port < 2**16:
        raise InputError(f"The port must be from 1 to 65535, not {arguments.port}.")
    if not arguments.address.strip():  # a socket would take this for every address
        raise InputError("The address is empty.")
    load_rules(arguments.rules)
    from kaczlab.dashboard.server import serve
    from kaczlab.dashboard.views.lessons.course import lesson_files, lessons_folder, read_course

    if folder := lessons_folder(arguments.lessons):
        lesson_files(folder)  # a wrong folder ends the command, but a bad file can be mended later
        for fault in read_course(folder).faults.values():
            print_error(fault)
    serve(arguments.port, arguments.address, show=arguments.show, lessons=folder)
    return DONE
