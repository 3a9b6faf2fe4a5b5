import gc
import weakref
from itertools import count
from threading import Event

import numpy as np
import pytest

from kaczlab import InputError
from kaczlab.dashboard import pool as pools
from kaczlab.dashboard.cache import Cache
from kaczlab.dashboard.errands import Errands
from kaczlab.dashboard.pool import QUEUED, SHORT_OF_MEMORY, Pool
from tests.dashboard.headless import wait_until


@pytest.fixture
def pool(monkeypatch):
    """One worker, and one step a slice."""
    monkeypatch.setattr(pools, "SLICE", 0)
    return Pool(workers=1)


def finished(ticket):
    wait_until(lambda: ticket.report.done)
    return ticket.report


def endless(stopped):
    for step in count():
        yield step
        if stopped():
            return


def block(pool):
    """Hold the worker until the event is set."""
    entered, release = Event(), Event()

    def job(_):
        entered.set()
        yield release.wait(60)

    pool.submit("blocker", job)
    entered.wait(60)
    return release


def test_visitors_take_turns_however_many_jobs_each_has(pool):
    order = []

    def steps(name):
        return lambda _: (order.append(name) for _ in range(10))

    release = block(pool)
    tickets = [pool.submit("greedy", steps("greedy")) for _ in range(8)]
    tickets.append(pool.submit("modest", steps("modest")))
    assert tickets[-1].report.waiting is QUEUED
    release.set()
    for ticket in tickets:
        finished(ticket)
    assert order[:20].count("modest") == 10


def test_a_visitor_hears_that_the_workers_are_shared(pool):
    tickets = [pool.submit(visitor, endless) for visitor in "abc"]
    wait_until(lambda: tickets[0].report.sharing == 3)
    for ticket in tickets[1:]:
        pool.cancel(ticket)
    wait_until(lambda: tickets[0].report.sharing == 0)
    pool.cancel(tickets[0])


def test_equal_requests_are_computed_once(pool):
    runs = []

    def job(_):
        runs.append(object())
        yield runs[-1]

    release = block(pool)
    first, second = pool.submit("a", job, "key"), pool.submit("b", job, "key")
    release.set()
    assert finished(first).value is finished(second).value
    later = pool.submit("c", job, "key").report
    assert (later.cached, later.value, len(runs)) == (True, runs[0], 1)
    finished(pool.submit("d", job)), finished(pool.submit("d", job))
    assert len(runs) == 3


def test_stopping_a_shared_job_stops_it_for_one_visitor_and_is_never_cached(pool):
    first, second = pool.submit("a", endless, "key"), pool.submit("b", endless, "key")
    wait_until(lambda: first.report.value)
    pool.stop(first)
    assert first.report.stopped
    wait_until(lambda: second.report.value > first.report.value + 10)
    pool.stop(second)
    assert finished(second).stopped
    assert finished(pool.submit("c", lambda _: iter(["fresh"]), "key")).value == "fresh"


def test_a_cancelled_job_frees_its_memory(pool):
    held = []

    def job(stopped):
        basis = np.ones(10)
        held.append(weakref.ref(basis))
        yield from endless(lambda: False)

    ticket = pool.submit("a", job)
    wait_until(lambda: held)
    pool.cancel(ticket)
    wait_until(lambda: held[0]() is None and not pool.unfinished, lambda: gc.collect(0) and None)


@pytest.mark.parametrize(
    ("error", "told", "logged"),
    [
        (InputError("b is too short."), "b is too short.", False),
        (ZeroDivisionError("secret"), "This run failed (ZeroDivisionError)", True),
        (MemoryError(), "The server ran out of memory", True),
    ],
)
def test_a_failure_is_told_to_its_visitor_and_harms_nobody(pool, caplog, error, told, logged):
    def failing(_):
        yield "so far"
        raise error

    ticket, other = pool.submit("a", failing, "key"), pool.submit("b", lambda _: iter(range(5)))
    report = finished(ticket)
    assert report.error.startswith(told)
    assert "secret" not in report.error
    assert report.value == "so far"
    assert bool(caplog.records) == logged
    assert finished(other).value == 4
    assert not pool.submit("a", lambda _: iter([1]), "key").report.cached


def test_when_memory_is_short_later_jobs_wait_and_say_so():
    pool = Pool(workers=1, memory_ceiling=0)
    first, second = pool.submit("a", endless), pool.submit("b", lambda _: iter(["done"]))
    wait_until(lambda: second.report.waiting is SHORT_OF_MEMORY)
    pool.cancel(first)
    assert finished(second).value == "done"


def test_the_cache_drops_what_was_used_longest_ago():
    cache = Cache(capacity=20_000)
    cache.put("a", np.ones(1000)), cache.put("b", {"nested": (np.ones(1000),)})
    cache.get("a")
    cache.put("c", np.ones(1000)), cache.put("huge", np.ones(3000))
    assert [name for name in ("a", "b", "c", "huge") if cache.get(name) is not None] == ["a", "c"]


def test_an_errand_is_made_once_and_abandoned_by_its_last_waiter():
    errands, calls, release = Errands(at_once=1), [], Event()

    def call(errand):
        calls.append(errand)
        release.wait(60)

    waiters = [errands.run("Reading", call, "key") for _ in range(2)]
    assert [next(waiter).text for waiter in waiters] == ["Reading", "Reading"]
    wait_until(lambda: calls)
    waiters[0].close()
    assert not calls[0].abandoned()
    waiters[1].close()
    assert calls[0].abandoned()
    release.set()
    assert len(calls) == 1
