"""The server itself: visitors who leave, a restart, and Ctrl-C."""

import asyncio
import re
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from kaczlab import InputError
from kaczlab.dashboard.server import serve
from tests.browser.harness import ENDLESS, KACZLAB_SERVE, PANEL_SERVE, QUICK, Tab, running_server
from tests.browser.visitor import Visitor, run

NO_SERVER = "WebSocket connection to .* failed|Could not open websocket"


def panel_serve(*options):
    return *PANEL_SERVE[:-1], *options, "--port"


async def watching(server, query, milestone):
    visitor = Visitor(f"{server.url}/app?{query}")
    await visitor.arrive()
    await visitor.wait_for(milestone)
    return visitor


def test_endless_runs_starve_nobody_and_end_with_their_tabs(tmp_path):
    async def visit(server):
        crowd = [await watching(server, f"{ENDLESS}&seed={seed}", "curves") for seed in range(3)]
        modest = await watching(server, QUICK, "done")
        assert modest.table["ne-sor"][0] == "converged" and "curves" in modest.waited
        assert crowd[-1].told_to_wait
        for visitor in (*crowd, modest):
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


@pytest.mark.parametrize(
    ("command", "host"),
    [
        ((*KACZLAB_SERVE[:-1], "--address", "::1", "--port"), "::1"),
        (panel_serve("--warm"), "127.0.0.1"),
    ],
    ids=["kaczlab on IPv6", "panel, warmed"],
)
def test_a_server_draws_curves_until_ctrl_c(tmp_path, command, host):
    async def interrupt(server):
        await watching(server, ENDLESS, "curves")
        await asyncio.sleep(1)  # within a message, Tornado would end with a traceback
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(30) in (0, 130)  # the solve would go on for 60 s

    with running_server(tmp_path, command, host) as server:
        run(interrupt(server))
        assert host in server.log.read_text()
        assert "Traceback" not in server.log.read_text()


def test_a_port_that_is_taken_gets_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with ThreadPoolExecutor(1) as thread, pytest.raises(InputError, match=f"port {port}"):
            thread.submit(serve, port).result()


def test_a_page_behind_a_password_goes_on_after_a_restart_and_asks_no_other_host(context, tmp_path):
    """The first server reloads on an edit. The second has two processes that have run no page."""
    guarded = "--prefix", "course", "--basic-auth", "rows", "--cookie-secret", "long-" * 8
    dev, two = (panel_serve(*guarded, *more) for more in (["--dev"], ["--num-procs", "2"]))
    context.clear_cookies()
    with context.new_page() as page:
        with running_server(tmp_path, dev) as first:
            # Panel's own form is not opened, since it asks another host for a logo.
            for password, status in (("columns", 302), ("rows", 200)):
                login = {"username": "student", "password": password}
                page.request.post(f"{first.url}/course/login", form=login, max_redirects=0)
                assert page.request.get(f"{first.url}/course/app", max_redirects=0).status == status
            tab = Tab(page, f"{first.url}/course")
            tab.open(QUICK)
            page.get_by_role("slider", name="Inner tolerance η").press("ArrowRight")
            tab.wait_for_key("eta", "0.2")
            assert "Traceback" not in first.log.read_text()
        expect(page.locator("#offline")).to_be_visible()
        with running_server(tmp_path, two, port=urlsplit(first.url).port):
            expect(page.locator("#offline")).to_be_hidden()
            tab.press("outer steps")
            tab.wait_for_key("against", "outer")
            assert tab.query["eta"] == "0.2"
            page.reload()
            tab.settle()
            expect(page.locator("[data-row=ne-sor]").first).to_contain_text("converged")
            expect(page.locator(".plot canvas").first).to_be_visible()
            faults = [fault for fault in tab.faults if not re.search(NO_SERVER, fault)]
    assert faults == []
