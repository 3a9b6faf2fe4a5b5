"""The server itself: visitors who leave, and Ctrl-C."""

import asyncio
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from kaczlab import InputError
from kaczlab.dashboard.server import serve
from tests.browser.harness import ENDLESS, KACZLAB_SERVE, PANEL_SERVE, running_server
from tests.browser.visitor import Visitor


def run(coroutine):
    """On a thread of its own, since Playwright may keep an event loop on this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


async def watching(server, query, milestone):
    visitor = Visitor(f"{server.url}/app?{query}")
    await visitor.arrive()
    await visitor.wait_for(milestone)
    return visitor


def test_endless_runs_starve_nobody_and_end_with_their_tabs(tmp_path):
    async def visit(server):
        crowd = [await watching(server, f"{ENDLESS}&seed={seed}", "curves") for seed in range(3)]
        modest = await watching(server, "matrix=graph&methods=ne-sor", "done")
        await modest.wait_for_table()
        assert modest.table["ne-sor"][0] == "converged"
        assert crowd[-1].told_to_wait
        silent = Visitor(modest.url, answers=False)
        await silent.arrive()
        await silent.wait_for_table()
        await silent.wait_for_frame()  # a last frame that gets no answer is followed by another
        for visitor in (*crowd, modest, silent):
            visitor.leave()
        # Left to themselves, the three runs would take 180 s of CPU time, up to their limit.
        process = psutil.Process(server.process.pid)
        start = before = sum(process.cpu_times()[:2])
        while (
            await asyncio.sleep(1, True) and (now := sum(process.cpu_times()[:2])) > before + 0.03
        ):
            assert now < start + 15
            before = now

    with running_server(tmp_path, KACZLAB_SERVE) as server:
        run(visit(server))
        assert "Traceback" not in server.log.read_text()


@pytest.mark.parametrize("command", [KACZLAB_SERVE, PANEL_SERVE], ids=["kaczlab", "panel"])
def test_ctrl_c_ends_the_server_in_mid_solve(tmp_path, command):
    async def interrupt(server):
        await watching(server, ENDLESS, "curves")
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) in (0, 130)  # the solve would go on for 60 s

    with running_server(tmp_path, command) as server:
        run(interrupt(server))
        assert "Traceback" not in server.log.read_text()


def test_a_port_that_is_taken_gets_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with ThreadPoolExecutor(1) as thread, pytest.raises(InputError, match=f"port {port}"):
            thread.submit(serve, port).result()


def test_every_component_is_defined_before_the_first_page_is_served():
    script = """
import pkgutil, param, kaczlab.dashboard.page
from panel.custom import JSComponent
before = set(param.concrete_descendents(JSComponent))
for module in pkgutil.walk_packages(kaczlab.dashboard.__path__, "kaczlab.dashboard."):
    __import__(module.name)
print(sorted(set(param.concrete_descendents(JSComponent)) - before))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
