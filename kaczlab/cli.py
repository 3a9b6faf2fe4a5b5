"""The `kaczlab` command. Each subcommand imports what is slow only once it runs."""

import io
import os
import shlex
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib.metadata import version

from kaczlab.commands import compare, fetch, reproduce, serve, solve
from kaczlab.commands.terminal import BAD_INPUT, INTERRUPTED, complain
from kaczlab.errors import InputError

_COMMANDS = (serve, solve, compare, fetch, reproduce)
_BROKEN_PIPE = 141  # what a shell reports for SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe has no ω
            stream.reconfigure(errors="replace")
    try:
        status = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
        return status
    except InputError as error:
        complain(str(error))
        return BAD_INPUT
    except MemoryError:
        complain("There is not enough memory for this problem.")
        return BAD_INPUT
    except KeyboardInterrupt:
        complain("Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return _BROKEN_PIPE


def _run(argv: Sequence[str]) -> int:
    parser = ArgumentParser(
        prog="kaczlab",
        description="Minimum-norm solutions of Ax = b, and a dashboard to watch them converge.",
        epilog="Exit status: 0 done, 1 not converged, 2 bad input, 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=f"kaczlab {version('kaczlab')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in _COMMANDS:
        name, description = module.__name__.rpartition(".")[2], module.__doc__ or ""
        command = commands.add_parser(
            name, help=description.partition("\n")[0], description=description, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run, command_line=shlex.join(["kaczlab", *argv]))
    arguments = parser.parse_args(argv)
    if "run" not in arguments:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    return arguments.run(arguments)
