"""What every test shares: seeded property tests, no network, and no silent skips in CI."""

import os
import signal
import socket
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import settings

TESTS = Path(__file__).resolve().parent
SHARED = TESTS.parents[1] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would the programs that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session", autouse=True)
def isolated(tmp_path_factory):
    """Keep the tests, and what they start, away from the user's folders and the live collection."""
    with pytest.MonkeyPatch.context() as patch, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and never listening: every download is refused
        patch.setenv("KACZLAB_COLLECTION_URL", f"http://127.0.0.1:{closed.getsockname()[1]}")
        patch.setenv("KACZLAB_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("KACZLAB_DATA", str(SHARED / "matrices"))
        patch.delenv("KACZLAB_RULES", raising=False)
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of real matrices and sample files that lies beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the real matrices are not in ../shared")
    return SHARED


@pytest.fixture
def own_rules():
    """The rules that a test defines leave the table of methods when it ends."""
    from kaczlab.solvers.methods import METHODS

    with mock.patch.dict(METHODS):
        yield


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(TESTS / "browser"):
            item.add_marker("browser")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure in CI: {report.longrepr}"
    return report
