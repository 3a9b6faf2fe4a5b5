"""The workers that all visitors share.

A job is a generator that yields its latest state every few hundredths of a second. The workers
advance it for one slice at a time, serving the visitors in turn and each visitor's jobs in turn,
so a long study never keeps a short solve waiting.
"""

import logging
import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count
from threading import Condition, Thread
from typing import Any

import psutil

from kaczlab.dashboard.work.cache import Cache
from kaczlab.errors import InputError
from kaczlab.studies.methods import Stopped

WORKERS = 2
SLICE = 0.05  # seconds
CACHE_BYTES = 150_000_000
MEMORY_CEILING = 2_000_000_000  # above this, the oldest jobs finish before any other goes on

log = logging.getLogger("kaczlab")

# Yields its states, which it must not change afterwards; None if it has no news; or a Waiting.
Job = Callable[[Stopped], Iterator[Any]]


@dataclass(frozen=True)
class Waiting:
    """A job has nothing to do until something else ends. The visitor is told what."""

    text: str
    fraction: float | None = None


@dataclass(frozen=True, eq=False)
class Report:
    """How a job stands. `value` is its latest state, or None before the first.

    `waiting` says why it is not running, and `sharing` among how many visitors the workers are
    divided when they are too few. `error` is a sentence for the visitor.
    """

    value: Any = None
    done: bool = False
    stopped: bool = False
    cached: bool = False
    error: str | None = None
    waiting: Waiting | None = None
    sharing: int = 0


QUEUED = Waiting("Waiting for a free worker")
SHORT_OF_MEMORY = Waiting("Waiting for other runs to free memory")


@dataclass(frozen=True, eq=False)
class Visitor:
    """One tab. Its jobs wait while it is not connected."""

    is_connected: Callable[[], bool] = lambda: True


@dataclass(eq=False)
class _Task:
    job: Job | None
    key: Hashable
    report: Report
    tickets: list["Ticket"] = field(default_factory=list)
    states: Iterator[Any] | None = None
    stopping: bool = False
    busy: bool = False
    turn: int = -1
    rests_until: float = 0.0

    @property
    def is_awaited(self) -> bool:
        return self.stopping or any(ticket.visitor.is_connected() for ticket in self.tickets)


@dataclass(eq=False)
class Ticket:
    """One visitor's claim on a job, which others who asked for the same may share."""

    visitor: Visitor
    task: _Task

    @property
    def report(self) -> Report:
        """A new object whenever something has changed."""
        return self.task.report


class Pool:
    def __init__(
        self,
        workers: int = WORKERS,
        cache_bytes: int = CACHE_BYTES,
        memory_ceiling: int = MEMORY_CEILING,
    ) -> None:
        self._workers = workers
        self._ceiling = memory_ceiling
        self._cache = Cache(cache_bytes)
        self._tasks: list[_Task] = []  # unfinished, oldest first
        self._served: dict[Visitor, int] = {}  # the turn that each visitor last had
        self._turns = count()
        self._changed = Condition()
        self._threads = 0
        self.sharing = 0  # as in the latest Report

    def submit(self, visitor: Visitor, job: Job, key: Hashable = None) -> Ticket:
        """Jobs with equal keys run once, and the last state is kept. None shares nothing."""
        if key is not None and (value := self._cache.get(key)) is not None:
            return Ticket(visitor, _Task(None, key, Report(value, done=True, cached=True)))
        with self._changed:
            twins = (t for t in self._tasks if key is not None and t.key == key and not t.stopping)
            if (task := next(twins, None)) is None:
                task = _Task(job, key, Report(waiting=QUEUED))
                self._tasks.append(task)
            task.tickets.append(ticket := Ticket(visitor, task))
            if self._threads < self._workers:
                self._threads += 1
                Thread(target=self._work, name="kaczlab-worker", daemon=True).start()
            self._changed.notify()
        return ticket

    def stop(self, ticket: Ticket) -> None:
        """Ask the job to end with what it has. If others need it, only this ticket stands still."""
        with self._changed:
            if ticket.task.tickets == [ticket]:
                ticket.task.stopping = True
                self._changed.notify()
            elif not ticket.report.done:
                self.cancel(ticket)

    def cancel(self, ticket: Ticket) -> None:
        """Give up the claim. A job that nobody claims is dropped, with its memory."""
        with self._changed:
            task = ticket.task
            if ticket in task.tickets:
                task.tickets.remove(ticket)
                task.stopping = task.stopping or not task.tickets
                ticket.task = _Task(None, None, Report(task.report.value, done=True, stopped=True))
                self._changed.notify()

    def _work(self) -> None:
        while self._serve_one():
            pass

    def _serve_one(self) -> bool:
        with self._changed:
            while (task := self._choose()) is None:
                if not self._tasks:
                    self._threads -= 1
                    return False
                self._changed.wait(SLICE)
            task.busy, task.turn = True, next(self._turns)
            self._served.update({ticket.visitor: task.turn for ticket in task.tickets})
        self._settle(task, _advance(task))
        return True

    def _choose(self) -> _Task | None:
        now = time.monotonic()
        ready = [task for task in self._admitted() if not task.busy and task.rests_until <= now]

        def precedence(task: _Task) -> tuple[bool, int, int]:
            served = (self._served.get(ticket.visitor, -1) for ticket in task.tickets)
            return not task.stopping, min(served, default=-1), task.turn

        return min(ready, key=precedence, default=None)

    def _admitted(self) -> list[_Task]:
        """Half-done jobs hold memory. When it runs short, they are finished a few at a time."""
        tasks = [task for task in self._tasks if task.is_awaited]
        if len(tasks) <= self._workers or psutil.Process().memory_info().rss < self._ceiling:
            return tasks
        oldest, rest = tasks[: self._workers], tasks[self._workers :]
        for task in rest:
            if task.report.waiting is not SHORT_OF_MEMORY:
                task.report = replace(task.report, waiting=SHORT_OF_MEMORY)
        return oldest + [task for task in rest if task.stopping]

    def _settle(self, task: _Task, report: Report) -> None:
        if report.done:
            task.job = task.states = None
            if task.key is not None and not (report.stopped or report.error):
                self._cache.put(task.key, report.value)
        with self._changed:
            if report.done:
                self._tasks.remove(task)
                task.tickets.clear()
            visitors = {ticket.visitor for other in self._tasks for ticket in other.tickets}
            self._served = {name: turn for name, turn in self._served.items() if name in visitors}
            contenders = {t.tickets[0].visitor for t in self._tasks if t.tickets and t.is_awaited}
            self.sharing = len(contenders) if len(contenders) > self._workers else 0
            task.report = replace(report, sharing=self.sharing)
            task.rests_until = time.monotonic() + SLICE if report.waiting else 0.0
            task.busy = False


def _advance(task: _Task) -> Report:
    """Run one slice. Whatever goes wrong in it ends this job alone."""
    value, deadline = task.report.value, time.monotonic() + SLICE
    if not task.tickets or task.job is None:
        return Report(value, done=True, stopped=True)
    try:
        task.states = task.states or task.job(lambda: task.stopping)
        for state in task.states:
            if isinstance(state, Waiting):
                if task.stopping:
                    break
                return Report(value, waiting=state)
            value = value if state is None else state
            if time.monotonic() > deadline:
                return Report(value)
    except Exception as error:
        return Report(value, done=True, error=explain(error))
    return Report(value, done=True, stopped=task.stopping)


def explain(error: Exception) -> str:
    """A sentence for the visitor. What is not their doing goes to the log as well."""
    if isinstance(error, InputError):
        return str(error)
    log.error("A run failed.", exc_info=error)
    if isinstance(error, MemoryError):
        return "The server ran out of memory in this run. Try a smaller problem."
    return f"This run failed ({type(error).__name__}). The server’s log has the details."


POOL = Pool()
