"""`explore`: the dashboard on a system from a script or a notebook."""

import sys
import time
import webbrowser
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from html import escape
from typing import Self

from kaczlab.common.arrays import MatrixLike
from kaczlab.errors import InputError
from kaczlab.solvers.core.inputs import as_vector
from kaczlab.solvers.methods import Method
from kaczlab.solvers.options import check_whole
from kaczlab.solvers.user_rules.files import load_rules
from kaczlab.studies.given import GIVEN, given_methods, given_problem
from kaczlab.studies.methods import usual_methods
from kaczlab.studies.settings import UPLOAD, Settings
from kaczlab.studies.system import Files

_FRAME = (
    '<iframe src="{url}" title="Kaczlab" style="border: 0; height: {height}px; width: 100%">'
    '</iframe><p><a href="{url}" target="_blank">Open Kaczlab in a tab of its own</a></p>'
)


@dataclass(frozen=True, eq=False)
class Page:
    """A dashboard that runs until `close`, the end of a `with` block, or the end of the program."""

    url: str
    _stop: Callable[[], None] = field(repr=False)

    def close(self) -> None:
        """Stop the server and its runs."""
        self._stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def explore(
    A: MatrixLike,
    b: MatrixLike | None = None,
    methods: Iterable[str | Method] | None = None,
    *,
    show: bool = True,
    port: int = 0,
    height: int = 760,
) -> Page:
    """Serve the dashboard on Ax = b, to this computer only.

    While it runs, BLAS is held to one thread in the whole process, so that times compare.

    Parameters
    ----------
    A, b
        As for `solve`. The page gets copies. With no b, it generates one.
    methods
        Those that are ticked at first. By default the paper's five, and every rule and
        iteration of yours so far. Variants such as `rule(p=2)` and `rule.alone` count too.
    show
        In Jupyter the page appears below the cell, `height` pixels high. Elsewhere a browser
        opens, and a script waits here until Ctrl-C. With False, open `.url` yourself.
    port
        0 takes a free one.
    """
    load_rules()
    problem = given_problem(A)
    given = None if b is None else as_vector(b, "b", problem.A.shape[0], "row", A)
    files = Files(GIVEN, problem, b=given, b_name="" if b is None else "Python")
    start = Settings(
        matrix=UPLOAD + GIVEN,
        rhs="generated" if b is None else "upload",
        methods=usual_methods() if methods is None else given_methods(methods),
    )
    port, height = check_whole("port", port, 0), check_whole("height", height, 1)
    if port >= 2**16:
        raise InputError(f"port must be at most 65535, not {port}.")
    # Only now, so that this name can be imported without Panel.
    from kaczlab.dashboard.page import dashboard
    from kaczlab.dashboard.server_thread import ServerThread

    server = ServerThread(port, lambda: dashboard(files, start.to_query()))
    page = Page(server.url, server.stop)
    if show:
        _show(page, height)
    return page


def _show(page: Page, height: int) -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    running = f"Kaczlab is running at {page.url}"
    if hasattr(shell, "kernel"):
        frame = _FRAME.format(url=escape(page.url), height=height)
        display = sys.modules["IPython"].display.display
        display({"text/html": frame, "text/plain": running}, raw=True)
        return
    if shell is not None or hasattr(sys, "ps1") or sys.flags.inspect:  # a prompt follows
        print(running, flush=True)
        webbrowser.open(page.url)
        return
    with page, suppress(KeyboardInterrupt):
        print(f"{running}\nCtrl-C stops it.", flush=True)
        webbrowser.open(page.url)
        while True:
            time.sleep(1)
