"""A tab without a browser: the real session and shell, polled by hand."""

import time

from kaczlab.dashboard.pool import Pool
from kaczlab.dashboard.session import Session
from kaczlab.studies.keys import decode

PATIENCE = 120  # seconds: a cold start compiles, on a machine that may be busy


def wait_until(condition, meanwhile=lambda: None):
    deadline = time.monotonic() + PATIENCE
    while meanwhile() or not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.005)


def open_session(query="", pool=None):
    return Session(decode(query), pool or Pool())


def settle(session, condition=None):
    """Draw frames until the condition holds, or else until no job is left."""
    wait_until(condition or (lambda: not session.poller.busy), session.poller.poll)
