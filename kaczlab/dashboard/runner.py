"""A view's line to the pool. The workers never touch the page: it asks them how things stand."""

import time
from collections.abc import Callable, Hashable
from typing import ClassVar
from weakref import WeakSet

import panel as pn
import param
from bokeh.document import Document
from bokeh.server.callbacks import PeriodicCallback
from panel.io.state import set_curdoc

from kaczlab.dashboard.pool import Job, Pool, Report, Ticket

PERIOD = 0.15  # seconds between two frames, at the least
TICK = 50  # milliseconds between two checks whether a frame is due
PATIENCE = 3.0  # seconds to wait for the browser to confirm a frame
DRAWING_SHARE = 0.4  # of the server's time, for the frames of all tabs together

Draw = Callable[[Report], None]


class Runner:
    """Runs one job at a time, and calls `draw` on the page's thread whenever there is news.

    A new job cancels the one before it, of which nothing is drawn from then on.
    """

    def __init__(self, poller: "Poller", draw: Draw) -> None:
        self._poller = poller
        self._draw = draw
        self._ticket: Ticket | None = None
        self._held: tuple[Job, Hashable] | None = None  # a job that waits for the page to load
        self._again = False
        self.report = Report(done=True)  # the one drawn last

    @property
    def running(self) -> bool:
        return self._ticket is not None or self._held is not None or self._again

    @property
    def done(self) -> bool:
        """Whether the job has ended, even if that has not been drawn yet."""
        return self._held is None and (self._ticket is None or self._ticket.report.done)

    @property
    def has_news(self) -> bool:
        return self._again or (self._ticket is not None and self._ticket.report is not self.report)

    def start(self, job: Job, key: Hashable = None) -> None:
        """Jobs with equal keys are computed once for all visitors: see `jobs.shared_key`."""
        pool, previous = self._poller.pool, self._ticket
        self.report, self._again = Report(), False
        # When a class arrives, solves would only slow down the building of their own pages.
        if self._poller.loaded or pool.has_result(key):
            self._ticket, self._held = pool.submit(id(self._poller), job, key), None
        else:
            self._ticket, self._held = None, (job, key)
        if previous:
            pool.cancel(previous)
        self._poller.wake()

    def release(self) -> None:
        if self._held:
            self.start(*self._held)

    def stop(self) -> None:
        """Let the job end with what it has. Its last report is still drawn."""
        if self._ticket:
            self._poller.pool.stop(self._ticket)

    def cancel(self) -> None:
        self._again, self._held = False, None
        if self._ticket:
            self._poller.pool.cancel(self._ticket)
            self._ticket = None

    def draw_again(self) -> None:
        """Have the last report drawn once more at the next look, for an animation."""
        self._again = True
        self._poller.wake()

    def poll(self) -> None:
        if self.has_news:
            report = self._ticket.report if self._ticket else self.report
            self.report, self._again = report, False
            if report.done:
                self._ticket = None
            self._draw(report)


class Poller(param.Parameterized):
    """One tab's timer. It runs only while a job does, and ends the jobs when the tab is gone.

    A frame is drawn only once the browser has shown the one before, so that a slow browser gets
    fewer frames instead of late ones. In a crowd, everybody gets fewer.
    """

    frame = param.Integer(doc="Counts the frames. The browser answers each through `confirm`.")

    _ticking: ClassVar[WeakSet["Poller"]] = WeakSet()

    def __init__(self, pool: Pool, document: Document | None) -> None:
        super().__init__()
        self.pool = pool
        self._document = document if document and document.session_context else None
        self.loaded = self._document is None  # whether the browser has the page
        self.painted = self.loaded  # whether it has shown a first frame too
        self._postponed: list[Callable[[], object]] = []
        self._runners: WeakSet[Runner] = WeakSet()
        self._timer: PeriodicCallback | None = None
        self._confirmed = 0
        self._due = self._overdue = 0.0  # for the next frame, with and without an answer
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

    def when_painted(self, callback: Callable[[], object]) -> None:
        """Put off what would only delay the first picture."""
        if self.painted:
            callback()
        else:
            self._postponed.append(callback)

    def confirm(self, frame: int) -> None:
        self._confirmed = frame

    def poll(self) -> None:
        for runner in list(self._runners):
            runner.poll()

    def wake(self) -> None:
        if self._document and self.loaded and self._timer is None:
            self._timer = self._document.add_periodic_callback(self._tick, TICK)
            self._ticking.add(self)

    def close(self) -> None:
        self._ticking.discard(self)
        for runner in self._runners:
            runner.cancel()

    def _on_load(self) -> None:
        self.loaded = True
        for runner in list(self._runners):
            runner.release()
        self._draw_frame(self.poll)
        self.wake()

    def _tick(self) -> None:
        assert self._document is not None
        # Bokeh destroys a session half a minute after its tab closed; its work should not wait.
        if self._document.session_context.session.connection_count == 0:
            self.close()
            self._stop_timer()
            return
        answered = self._confirmed == self.frame
        if time.monotonic() < (self._due if answered else self._overdue):
            return
        if not self.painted:
            self._draw_frame(self._catch_up)
        elif not answered or any(runner.has_news for runner in self._runners):
            # Under load, Panel can leave a message in its queue until another one follows.
            self._draw_frame(self.poll)
        elif not self.busy:
            self._stop_timer()

    def _catch_up(self) -> None:
        assert self._document is not None
        self.painted = True
        with self._document.models.freeze():
            while self._postponed:
                self._postponed.pop(0)()

    def _draw_frame(self, draw: Callable[[], None]) -> None:
        began = time.thread_time()
        with set_curdoc(self._document), pn.io.hold(self._document):
            draw()
            self.frame += 1
        rest = (time.thread_time() - began) * len(self._ticking) / DRAWING_SHARE
        rest = PERIOD if draw == self._catch_up else min(max(PERIOD, rest), PATIENCE)
        self._due, self._overdue = time.monotonic() + rest, time.monotonic() + PATIENCE

    def _stop_timer(self) -> None:
        if self._document and self._timer:
            self._document.remove_periodic_callback(self._timer)
            self._timer = None
            self._ticking.discard(self)
