"""A view's line to the pool. The workers never touch the page: it asks them how things stand."""

from collections.abc import Callable, Hashable
from weakref import WeakSet

import panel as pn
from bokeh.document import Document
from bokeh.server.callbacks import PeriodicCallback
from panel.io.state import set_curdoc

from kaczlab.dashboard.pool import Job, Pool, Report, Ticket

PERIOD = 150  # milliseconds between two looks at the jobs

Draw = Callable[[Report], None]


class Runner:
    """Runs one job at a time, and calls `draw` on the page's thread whenever there is news.

    A new job cancels the one before it, of which nothing is drawn from then on.
    """

    def __init__(self, poller: "Poller", draw: Draw) -> None:
        self._poller = poller
        self._draw = draw
        self._ticket: Ticket | None = None
        self._again = False
        self.report = Report(done=True)  # the one drawn last

    @property
    def running(self) -> bool:
        return self._ticket is not None or self._again

    def start(self, job: Job, key: Hashable = None) -> None:
        """Jobs with equal keys are computed once for all visitors: see `jobs.shared_key`."""
        previous = self._ticket
        self._ticket = self._poller.pool.submit(id(self._poller), job, key)
        self.report, self._again = Report(), False
        if previous:
            self._poller.pool.cancel(previous)
        self._poller.wake()

    def stop(self) -> None:
        """Let the job end with what it has. Its last report is still drawn."""
        if self._ticket:
            self._poller.pool.stop(self._ticket)

    def cancel(self) -> None:
        self._again = False
        if self._ticket:
            self._poller.pool.cancel(self._ticket)
            self._ticket = None

    def draw_again(self) -> None:
        """Have the last report drawn once more at the next look, for an animation."""
        self._again = True
        self._poller.wake()

    def poll(self) -> None:
        report = self._ticket.report if self._ticket else self.report
        if report is not self.report or self._again:
            self.report, self._again = report, False
            if report.done:
                self._ticket = None
            self._draw(report)


class Poller:
    """One tab's timer. It runs only while a job does, and ends the jobs when the tab is gone."""

    def __init__(self, pool: Pool, document: Document | None) -> None:
        self.pool = pool
        self._document = document if document and document.session_context else None
        self._runners: WeakSet[Runner] = WeakSet()
        self._timer: PeriodicCallback | None = None
        self._loaded = False
        if self._document:
            pn.state.onload(self._on_load)
            self._document.on_session_destroyed(lambda _: self.close())

    def runner(self, draw: Draw) -> Runner:
        runner = Runner(self, draw)
        self._runners.add(runner)
        return runner

    @property
    def busy(self) -> bool:
        return any(runner.running for runner in self._runners)

    def poll(self) -> None:
        for runner in list(self._runners):
            runner.poll()

    def wake(self) -> None:
        if self._document and self._loaded and self._timer is None:
            self._timer = self._document.add_periodic_callback(self._tick, PERIOD)

    def close(self) -> None:
        for runner in self._runners:
            runner.cancel()

    def _on_load(self) -> None:
        self._loaded = True
        self.wake()

    def _tick(self) -> None:
        assert self._document is not None
        # Bokeh destroys a session half a minute after its tab closed; its work should not wait.
        if self._document.session_context.session.connection_count == 0:  # type: ignore[union-attr]
            self.close()
        with set_curdoc(self._document), pn.io.hold(self._document):
            self.poll()
        if self._timer and not self.busy:
            self._document.remove_periodic_callback(self._timer)
            self._timer = None
