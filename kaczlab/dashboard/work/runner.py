"""How a tab runs jobs in the pool. The workers never touch the page: it asks for their reports."""

from collections.abc import Hashable

from kaczlab.dashboard.work.pool import Job, Pool, Report, Ticket, Visitor
from kaczlab.solvers.user_rules.definition import revision


class Runner:
    """Runs one job at a time. A new job cancels the one before it.

    `report` changes only in `poll` and `start`, so that one frame shows one state of the job.
    `starts` counts the jobs. Once a user's rule has changed, no earlier job is reused.
    """

    def __init__(self, pool: Pool, visitor: Visitor) -> None:
        self._pool, self._visitor = pool, visitor
        self._ticket: Ticket | None = None
        self._subject: object = None
        self.report = Report(done=True)
        self.starts = 0

    @property
    def running(self) -> bool:
        return self._ticket is not None

    def start(self, job: Job, key: Hashable = None) -> None:
        """Jobs with equal keys are computed once for all visitors: see `jobs.shared_key`."""
        key = None if key is None else (key, revision())
        previous, self._ticket = self._ticket, self._pool.submit(self._visitor, job, key)
        if previous:
            self._pool.cancel(previous)
        self.starts += 1
        self.poll()

    def follow(self, subject: object, job: Job, key: Hashable = None) -> None:
        """Start the job, unless the last one had an equal `subject`: all that it depends on."""
        if (wanted := (subject, revision())) != self._subject:
            self._subject = wanted
            self.start(job, key)

    def stop(self) -> None:
        """Let the job end with what it has."""
        if self._ticket:
            self._pool.stop(self._ticket)

    def cancel(self) -> None:
        """Drop a job that is still running. The next `follow` starts it again."""
        if self._ticket:
            self.reset()

    def reset(self) -> None:
        """Drop the job and its report. The next `follow` starts it again."""
        if self._ticket:
            self._pool.cancel(self._ticket)
        self._ticket, self._subject, self.report = None, None, Report(done=True)

    def poll(self) -> bool:
        """Take the job's latest report, and say whether it is new."""
        if self._ticket is None or (report := self._ticket.report) is self.report:
            return False
        self.report = report
        if report.done:
            self._ticket = None
        return True
