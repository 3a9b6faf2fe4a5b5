"""The `kaczlab` command. A subcommand's module is imported only when it runs."""

import errno
import io
import os
import shlex
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from importlib import import_module

from kaczlab.commands.arguments import main_parser
from kaczlab.commands.terminal import BAD_INPUT, INTERRUPTED, print_error
from kaczlab.errors import InputError

_BROKEN_PIPE = 141  # what a shell reports for SIGPIPE
_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe has no ω
            stream.reconfigure(errors="replace")
    try:
        try:
            return _run(sys.argv[1:] if argv is None else argv)
        finally:
            print(end="", flush=True)  # also after --help, and where there is no standard output
    except InputError as error:
        print_error(str(error))
        return BAD_INPUT
    except MemoryError:
        print_error("There is not enough memory for this problem.")
        return BAD_INPUT
    except KeyboardInterrupt:
        print_error("Interrupted.")
        return INTERRUPTED
    except OSError as error:
        if error.errno != errno.EPIPE and error.errno not in _FULL:
            raise
        if error.errno in _FULL:
            with suppress(OSError):
                print_error(f"Cannot write {error.filename or 'the output'}: {error.strerror}.")
        for stream in (sys.stdout, sys.stderr):  # else the flush at exit would fail as well
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return BAD_INPUT if error.errno in _FULL else _BROKEN_PIPE


def _run(argv: Sequence[str]) -> int:
    parser = main_parser()
    held = io.StringIO()
    try:
        with redirect_stdout(held):  # argparse ignores a failure to write its help
            arguments = parser.parse_args(argv)
    finally:
        print(held.getvalue(), end="")
    if arguments.command is None:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    if arguments.command != "solve":
        # Times compare only on one BLAS thread. threadpoolctl cannot limit Apple's Accelerate,
        # which reads this variable when NumPy loads it.
        os.environ.setdefault("VECLIB_MAXIMUM_THREADS", "1")
    arguments.command_line = shlex.join(["kaczlab", *argv])
    return import_module(f"kaczlab.commands.{arguments.command}").run(arguments)
