import gc
import time
import weakref
from itertools import count
from threading import Barrier, Event

import numpy as np
import pytest

from kaczlab import InputError
from kaczlab.dashboard.work import pool as pools
from kaczlab.dashboard.work.background import Background
from kaczlab.dashboard.work.cache import Cache
from kaczlab.dashboard.work.pool import QUEUED, SHORT_OF_MEMORY, Parts, Pool, Visitor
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

    pool.submit(Visitor(), job)
    entered.wait(60)
    return release


def test_visitors_take_turns_however_many_jobs_each_has(pool):
    order = []

    def steps(name):
        return lambda _: (order.append(name) for _ in range(10))

    release = block(pool)
    greedy = Visitor()
    tickets = [pool.submit(greedy, steps("greedy")) for _ in range(8)]
    tickets.append(pool.submit(Visitor(), steps("modest")))
    assert tickets[-1].report.waiting is QUEUED
    release.set()
    for ticket in tickets:
        finished(ticket)
    assert order[:20].count("modest") == 10


def test_a_visitor_hears_that_the_workers_are_shared(pool):
    tickets = [pool.submit(Visitor(), endless) for _ in range(3)]
    wait_until(lambda: tickets[0].report.sharing == 3)
    for ticket in tickets[1:]:
        pool.cancel(ticket)
    wait_until(lambda: tickets[0].report.sharing == 0)
    pool.cancel(tickets[0])


def test_the_parts_of_a_lone_job_run_at_once_and_the_job_goes_on_after_them():
    both, ended = Barrier(2), []

    def part(number):
        both.wait(60)
        yield number
        ended.append(number)

    def job(_):
        yield Parts([part(number) for number in range(6)])
        yield sorted(ended)

    assert finished(Pool(workers=2).submit(Visitor(), job)).value == list(range(6))


def test_a_second_visitor_gets_a_whole_worker_beside_a_job_in_parts():
    pool, entered, release = Pool(workers=2), [], [Event(), Event()]

    def part(number):
        while True:
            entered.append(number)
            release[number].wait(60)
            yield None

    in_parts = pool.submit(Visitor(), lambda _: iter([Parts([part(0), part(1)])]))
    wait_until(lambda: len(entered) == 2)

    def modest(_):
        for _ in range(3):
            time.sleep(1.1 * pools.SLICE)  # a whole slice
            seen.append(len(entered))
            yield None

    seen = []
    other = pool.submit(Visitor(), modest)
    release[0].set()  # the other part keeps its worker
    finished(other)
    assert len(set(seen)) == 1
    release[1].set()
    pool.cancel(in_parts)


@pytest.mark.parametrize("workers", [1, 2])
def test_an_error_or_a_stop_in_a_part_ends_the_job(workers):
    pool = Pool(workers=workers)

    def failing():
        yield "so far"
        raise InputError("No.")

    failed = pool.submit(Visitor(), lambda stopped: iter([Parts([failing(), endless(stopped)])]))
    assert finished(failed).error == "No."
    long = pool.submit(Visitor(), lambda stop: iter([Parts([endless(stop) for _ in range(5)])]))
    wait_until(lambda: long.report.value)
    pool.stop(long)
    assert finished(long).stopped


def test_equal_requests_are_computed_once(pool):
    runs = []

    def job(_):
        runs.append(object())
        yield runs[-1]

    release = block(pool)
    first, second = pool.submit(Visitor(), job, "key"), pool.submit(Visitor(), job, "key")
    release.set()
    assert finished(first).value is finished(second).value
    later = pool.submit(Visitor(), job, "key").report
    assert (later.cached, later.value, len(runs)) == (True, runs[0], 1)
    finished(pool.submit(Visitor(), job)), finished(pool.submit(Visitor(), job))
    assert len(runs) == 3


def test_stopping_a_shared_job_stops_it_for_one_visitor_and_is_never_cached(pool):
    first, second = pool.submit(Visitor(), endless, "key"), pool.submit(Visitor(), endless, "key")
    wait_until(lambda: first.report.value)
    pool.stop(first)
    assert first.report.stopped
    wait_until(lambda: second.report.value > first.report.value + 10)
    pool.stop(second)
    assert finished(second).stopped
    assert finished(pool.submit(Visitor(), lambda _: iter(["fresh"]), "key")).value == "fresh"


def test_a_cancelled_job_frees_its_memory(pool):
    held = []

    def job(stopped):
        basis = np.ones(10)
        held.append(weakref.ref(basis))
        yield from endless(lambda: False)

    ticket = pool.submit(Visitor(), job)
    wait_until(lambda: held)
    pool.cancel(ticket)
    wait_until(lambda: held[0]() is None, lambda: gc.collect(0) and None)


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

    ticket, other = (
        pool.submit(Visitor(), failing, "key"),
        pool.submit(Visitor(), lambda _: iter(range(5))),
    )
    report = finished(ticket)
    assert report.error.startswith(told)
    assert "secret" not in report.error
    assert report.value == "so far"
    assert bool(caplog.records) == logged
    assert finished(other).value == 4
    assert not pool.submit(Visitor(), lambda _: iter([1]), "key").report.cached


def test_when_memory_is_short_later_jobs_wait_and_say_so():
    pool = Pool(workers=1, memory_ceiling=0)
    first, second = (
        pool.submit(Visitor(), endless),
        pool.submit(Visitor(), lambda _: iter(["done"])),
    )
    wait_until(lambda: second.report.waiting is SHORT_OF_MEMORY)
    pool.cancel(first)
    assert finished(second).value == "done"


def test_a_job_waits_while_its_tab_is_not_connected(pool):
    connected = Event()
    absent = pool.submit(Visitor(connected.is_set), lambda _: iter(["done"]))
    finished(pool.submit(Visitor(), lambda _: iter(range(5))))
    assert absent.report.value is None
    connected.set()
    assert finished(absent).value == "done"


def test_the_cache_drops_what_was_used_longest_ago():
    cache = Cache(capacity=20_000)
    cache.put("a", np.ones(1000)), cache.put("b", {"nested": (np.ones(1000),)})
    cache.get("a")
    cache.put("c", np.ones(1000)), cache.put("huge", np.ones(3000))
    assert [name for name in ("a", "b", "c", "huge") if cache.get(name) is not None] == ["a", "c"]


def test_a_slow_call_is_made_once_and_abandoned_by_its_last_waiter():
    background, calls, release = Background(at_once=1), [], Event()

    def function(call):
        calls.append(call)
        release.wait(60)

    waiters = [background.run("Reading", function, "key") for _ in range(2)]
    assert [next(waiter).text for waiter in waiters] == ["Reading", "Reading"]
    wait_until(lambda: calls)
    waiters[0].close()
    assert not calls[0].abandoned()
    waiters[1].close()
    assert calls[0].abandoned()
    release.set()
    assert len(calls) == 1
