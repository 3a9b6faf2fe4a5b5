"""What every test shares: seeded property tests, no network, and no silent skips in CI."""

import gc
import os
import shutil
import signal
import socket
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import settings

from benchmarks import data

TESTS = Path(__file__).resolve().parent

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

gc.set_threshold(200_000, 20, 20)  # a pass over the objects of Numba, Panel and pytest is slow

# A shell's background job ignores Ctrl-C, and so would the programs that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def copied_matrices(tmp_path_factory):
    """A folder of the real matrices that the tests know and no others, and what it lacks."""
    folder = tmp_path_factory.mktemp("matrices")
    try:
        files = [data.index_file(), *map(data.matrix_file, data.REAL)]
    except data.MissingDataError as error:
        return folder, str(error)
    for file in files:
        shutil.copyfile(file, folder / file.name)
    return folder, ""


@pytest.fixture(scope="session", autouse=True)
def isolated(tmp_path_factory, copied_matrices):
    """Keep the tests, and what they start, away from the user's folders and the live collection."""
    with pytest.MonkeyPatch.context() as patch, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and never listening: every download is refused
        patch.setenv("KACZLAB_COLLECTION_URL", f"http://127.0.0.1:{closed.getsockname()[1]}")
        patch.setenv("KACZLAB_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("KACZLAB_DATA", str(copied_matrices[0]))
        patch.delenv("KACZLAB_RULES", raising=False)
        patch.delenv("KACZLAB_LESSONS", raising=False)
        yield


@pytest.fixture(scope="session")
def matrices(copied_matrices):
    """The folder of the 21 real matrices and the collection's index, which KACZLAB_DATA names."""
    folder, lack = copied_matrices
    if lack:
        pytest.skip(lack)
    return folder


@pytest.fixture(scope="session")
def shared():
    """The folder beside the checkout, with files that cannot be downloaded."""
    if not data.SHARED.is_dir():
        pytest.skip("this needs ../shared: files that other tools wrote, and past releases")
    return data.SHARED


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
