"""The workers that all visitors share.

A job is a generator that yields its latest state every few hundredths of a second. The workers
advance it for one slice at a time, serving the visitors in turn and each visitor's jobs in turn,
so a long study never keeps a short solve waiting. A job that yields `Parts` can use several
workers, but gets a second only while no other visitor is without one.
"""

import logging
import time
from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from threading import Condition, Thread
from typing import Any, NamedTuple

import psutil

from kaczlab.dashboard.work.cache import Cache
from kaczlab.errors import InputError
from kaczlab.studies.methods import Stopped

WORKERS = 2
SLICE = 0.05  # seconds
CACHE_BYTES = 150_000_000
MEMORY_CEILING = 2_000_000_000  # above this, the oldest jobs finish before any other goes on

log = logging.getLogger("kaczlab")

# Yields its states, which it must not change afterwards; None for no news; a Waiting; or Parts.
Job = Callable[[Stopped], Iterator[Any]]


@dataclass(frozen=True)
class Waiting:
    """A job has nothing to do until something else ends. The visitor is told what."""

    text: str
    fraction: float | None = None


@dataclass(frozen=True, eq=False)
class Parts:
    """Generators that may run at the same time. The job goes on when all of them have ended.

    They begin in this order, and yield what a job yields, except `Parts`. An error in one ends
    the job. What they share needs a lock.
    """

    generators: Sequence[Iterator[Any]]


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
class _Generator:
    """A job's own generator, or one of its parts. One worker at a time advances it."""

    states: Iterator[Any]
    busy: bool = False
    turn: int = -1
    waiting: Waiting | None = None
    rests_until: float = 0.0


@dataclass(eq=False)
class _Task:
    key: Hashable
    report: Report
    tickets: list["Ticket"] = field(default_factory=list)
    main: _Generator | None = None  # None once the job has ended
    begun: list[_Generator] = field(default_factory=list)  # parts
    queued: deque[_Generator] = field(default_factory=deque)
    value: Any = None  # the latest state that any of these has yielded
    stopping: bool = False

    @property
    def active(self) -> list[_Generator]:
        """What is under way, or else what comes next."""
        upcoming = self.queued[0] if self.queued else self.main
        return self.begun or ([upcoming] if upcoming else [])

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

    def submit(self, visitor: Visitor, job: Job, key: Hashable = None) -> Ticket:
        """Jobs with equal keys run once, and the last state is kept. None shares nothing."""
        if key is not None and (value := self._cache.get(key)) is not None:
            return Ticket(visitor, _Task(key, Report(value, done=True, cached=True)))
        with self._changed:
            twins = (t for t in self._tasks if key is not None and t.key == key and not t.stopping)
            if (task := next(twins, None)) is None:
                task = _Task(key, Report(waiting=QUEUED))
                task.main = _Generator(_states_of(job, task))
                self._tasks.append(task)
            task.tickets.append(ticket := Ticket(visitor, task))
            self._tell_sharing(task)
            self._wake_workers()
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
                ticket.task = _Task(None, Report(task.report.value, done=True, stopped=True))
                self._changed.notify()

    def _wake_workers(self) -> None:
        while self._threads < self._workers:
            self._threads += 1
            Thread(target=self._work, name="kaczlab-worker", daemon=True).start()
        self._changed.notify_all()

    def _work(self) -> None:
        while self._serve_one():
            pass

    def _serve_one(self) -> bool:
        with self._changed:
            while (chosen := self._choose()) is None:
                if not self._tasks:
                    self._threads -= 1
                    return False
                self._changed.wait(SLICE)
            task, generator = chosen
            if task.queued and generator is task.queued[0]:
                task.begun.append(task.queued.popleft())
            generator.busy, generator.turn = True, next(self._turns)
            self._served.update({ticket.visitor: generator.turn for ticket in task.tickets})
        self._settle(task, generator, _advance(task, generator.states))
        return True

    def _choose(self) -> tuple[_Task, _Generator] | None:
        """First the visitors with the fewest workers, and of those the one served longest ago."""
        now, tasks = time.monotonic(), self._admitted()
        held: Counter[Visitor] = Counter()
        for task in tasks:
            for ticket in task.tickets:
                held[ticket.visitor] += sum(generator.busy for generator in task.active)
        ready = [
            (task, generator)
            for task in tasks
            for generator in task.active
            if not generator.busy and generator.rests_until <= now
        ]
        # A part that has begun holds memory, so a further one begins only on a spare worker.
        if sum(task.report.waiting in (None, QUEUED) for task in tasks) < self._workers:
            ready += [(t, t.queued[0]) for t in tasks if t.queued and len(t.begun) < self._workers]

        def precedence(pair: tuple[_Task, _Generator]) -> tuple[object, ...]:
            task, generator = pair
            visitors = (ticket.visitor for ticket in task.tickets)
            claim = min(((held[v], self._served.get(v, -1)) for v in visitors), default=(0, -1))
            return not task.stopping, claim, generator.turn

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

    def _settle(self, task: _Task, generator: _Generator, outcome: "_Outcome") -> None:
        with self._changed:
            if task.main is None:  # another part has ended the job
                return
            generator.busy = False
            generator.waiting = outcome.paused if isinstance(outcome.paused, Waiting) else None
            generator.rests_until = time.monotonic() + SLICE if generator.waiting else 0.0
            if isinstance(outcome.paused, Parts):
                task.queued.extend(map(_Generator, outcome.paused.generators))
            if outcome.ended and generator in task.begun:
                task.begun.remove(generator)
            if outcome.error or not task.tickets or (outcome.ended and generator is task.main):
                stopped = task.stopping and not outcome.error
                self._finish(task, Report(task.value, True, stopped, error=outcome.error))
            else:
                idle = all(other.waiting for other in task.active)
                task.report = Report(task.value, waiting=task.active[0].waiting if idle else None)
            visitors = {ticket.visitor for other in self._tasks for ticket in other.tickets}
            self._served = {name: turn for name, turn in self._served.items() if name in visitors}
            self._tell_sharing(task)
            if task.queued:
                self._changed.notify()

    def _tell_sharing(self, task: _Task) -> None:
        visitors = len({t.tickets[0].visitor for t in self._tasks if t.tickets and t.is_awaited})
        task.report = replace(task.report, sharing=visitors if visitors > self._workers else 0)

    def _finish(self, task: _Task, report: Report) -> None:
        if task.key is not None and not (report.stopped or report.error):
            self._cache.put(task.key, report.value)
        self._tasks.remove(task)
        task.tickets.clear()
        task.report, task.main, task.begun, task.queued = report, None, [], deque()


class _Outcome(NamedTuple):
    """Why a slice ended before its time, if it did."""

    paused: Waiting | Parts | None = None
    ended: bool = False
    error: str | None = None


def _states_of(job: Job, task: _Task) -> Iterator[Any]:
    yield from job(lambda: task.stopping)


def _advance(task: _Task, states: Iterator[Any]) -> _Outcome:
    """Run one slice. Whatever goes wrong in it ends this job alone."""
    deadline = time.monotonic() + SLICE
    try:
        for state in states if task.tickets else ():
            if isinstance(state, Waiting) and task.stopping:
                break
            if isinstance(state, Waiting | Parts):
                return _Outcome(paused=state)
            if state is not None:
                task.value = state
            if time.monotonic() > deadline:
                return _Outcome()
    except Exception as error:
        return _Outcome(error=explain(error))
    return _Outcome(ended=True)


def explain(error: Exception) -> str:
    """A sentence for the visitor. What is not their doing goes to the log as well."""
    if isinstance(error, InputError):
        return str(error)
    log.error("A run failed.", exc_info=error)
    if isinstance(error, MemoryError):
        return "The server ran out of memory in this run. Try a smaller problem."
    return f"This run failed ({type(error).__name__}). The server’s log has the details."


POOL = Pool()
