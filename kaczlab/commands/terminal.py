"""What the commands share on a terminal: plain text, a line of progress, and Ctrl-C."""

import os
import re
import signal
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

DONE, NOT_CONVERGED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def print_text(text: str = "") -> None:
    print(_printable(text))


def print_error(text: str) -> None:
    print(f"kaczlab: {_printable(text)}", file=sys.stderr, flush=True)


def _printable(text: str) -> str:
    """A name from a file must not send control codes to the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)


class ProgressLine:
    """A line of progress on standard error, if that is a terminal. It is removed at the end."""

    def __init__(self, text: str) -> None:
        self._bar = _bar() if sys.stderr.isatty() else None
        self.show(text)

    def __enter__(self) -> "ProgressLine":
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._bar:
            self._bar.stop()

    def show(self, text: str) -> None:
        if self._bar:
            self._bar.update(self._bar.task_ids[0], description=_printable(text))

    def download(self, name: str) -> Callable[[int, int | None], None]:
        def progress(done: int, total: int | None) -> None:
            whole = f" of {total / 1e6:.1f}" if total else ""
            self.show(f"Downloading {name}: {done / 1e6:.1f}{whole} MB")

        return progress


def _bar() -> "Progress":
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("", total=None)
    return bar


class Interruption:
    """Turns Ctrl-C into a request to stop, so that the best x so far is not lost.

    The process ends at once on a second Ctrl-C, or while there is no `progress` to lose: Numba
    may be compiling then, and would ignore an exception or delay the stop for seconds.
    """

    def __init__(self, line: ProgressLine) -> None:
        self._line = line
        self.requested = self.progress = False

    def __enter__(self) -> "Interruption":
        self._previous = signal.signal(signal.SIGINT, self._request)
        return self

    def __exit__(self, *_: object) -> None:
        signal.signal(signal.SIGINT, self._previous)

    def is_set(self) -> bool:
        return self.requested

    def _request(self, *_: object) -> None:
        if self.requested or not self.progress:
            self._line.close()
            os.write(2, b"kaczlab: Interrupted.\n")
            os._exit(INTERRUPTED)
        self.requested = True


def exit_status(stop: Interruption, converged: bool) -> int:
    return INTERRUPTED if stop.requested else DONE if converged else NOT_CONVERGED
