"""The `kaczlab` command. A subcommand's module is imported only when it runs."""

import io
import os
import shlex
import sys
from collections.abc import Sequence
from importlib import import_module

from kaczlab.commands.arguments import main_parser
from kaczlab.commands.terminal import BAD_INPUT, INTERRUPTED, print_error
from kaczlab.errors import InputError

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
        print_error(str(error))
        return BAD_INPUT
    except MemoryError:
        print_error("There is not enough memory for this problem.")
        return BAD_INPUT
    except KeyboardInterrupt:
        print_error("Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return _BROKEN_PIPE


def _run(argv: Sequence[str]) -> int:
    parser = main_parser()
    arguments = parser.parse_args(argv)
    if arguments.command is None:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    if arguments.command != "solve":
        # Times compare only on one BLAS thread. threadpoolctl cannot limit Apple's Accelerate,
        # which reads this variable when NumPy loads it.
        os.environ.setdefault("VECLIB_MAXIMUM_THREADS", "1")
    arguments.command_line = shlex.join(["kaczlab", *argv])
    return import_module(f"kaczlab.commands.{arguments.command}").run(arguments)
