"""A server in a process of its own, and a browser tab on it."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import psutil
from playwright.sync_api import expect, sync_playwright

PATIENCE = 90_000  # milliseconds: a cold start compiles, on a machine that may be busy
APP = Path(__file__).resolve().parents[2] / "app.py"
PANEL_SERVE = ("-m", "panel", "serve", str(APP), "--address", "127.0.0.1", "--port")
KACZLAB_SERVE = ("-m", "kaczlab", "serve", "--port")
QUICK = "matrix=graph&matrix.size=5&methods=ne-sor"
# A run that lasts until its time limit: Kaczmarz alone gets nowhere near this tolerance.
ENDLESS = (
    "matrix=convection-diffusion&matrix.size=200&methods=k-alone&omega=1&max_inner=400000"
    "&rtol=1e-16&maxiter=20000"
)
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

expect.set_options(timeout=PATIENCE)


@dataclass
class Server:
    url: str
    log: Path
    process: subprocess.Popen


@contextmanager
def running_server(folder, arguments=PANEL_SERVE, host="127.0.0.1", port=None):
    """Run Python in `folder` with these arguments and then a port, until it listens there."""
    port = port or free_port()
    log = folder / "server.log"
    with log.open("w") as output:
        command = [sys.executable, *arguments, str(port)]
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=subprocess.STDOUT)
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not listens(host, port):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield Server(f"http://{'[::1]' if host == '::1' else 'localhost'}:{port}", log, process)
    finally:
        with suppress(psutil.NoSuchProcess):
            for one in (parent := psutil.Process(process.pid), *parent.children()):
                one.kill()
        process.wait()


@contextmanager
def running_browser():
    """Chromium from KACZLAB_CHROMIUM or from PATH, asked to keep to itself."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)
        try:
            yield browser
        finally:
            browser.close()


def chromium_path():
    found = filter(None, map(shutil.which, BROWSERS))
    return os.environ.get("KACZLAB_CHROMIUM") or next(found, None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def listens(host, port):
    with suppress(OSError), socket.create_connection((host, port)):
        return True
    return False


class Tab:
    """A Playwright `page` on the dashboard, which collects `faults` as it goes."""

    def __init__(self, page, origin, path="app"):
        self.page = page
        self._address = f"{origin}/{path}"
        self.faults = []
        self._origin = origin
        page.on("console", lambda said: said.type == "error" and self.faults.append(said.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", lambda request: self._check_origin(request.url))
        page.on("websocket", lambda channel: self._check_origin(channel.url))

    def open(self, query):
        self.page.goto(f"{self._address}?{query}")
        self.page.wait_for_selector("#page > header")

    def go(self, query):
        """To another link as the Forward button would, which costs far less than a new page."""
        script = """search => {
            history.pushState(null, "", search)
            dispatchEvent(new Event("popstate"))
        }"""
        self.page.evaluate(script, f"?{query}")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    @property
    def query(self):
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    def wait_for_key(self, name, value):
        """Until the URL has this value under this key; None for its absence."""
        script = "([name, value]) => new URLSearchParams(location.search).get(name) === value"
        self.page.wait_for_function(script, arg=[name, value])

    def drawn(self, figure, kind="lines"):
        """The columns that Bokeh holds for one kind of mark of this figure, as lists."""
        return self.page.eval_on_selector(
            f"[data-figure='{figure}']",
            """(element, kind) => {
                const plain = (v) => v?.length !== undefined && typeof v !== "string"
                    ? Array.from(v, plain) : v
                const {data} = element.bokeh.get_model_by_name(kind)
                return Object.fromEntries(Object.entries(data).map(([k, v]) => [k, plain(v)]))
            }""",
            kind,
        )

    def wait_for_drawn(self, figure, condition, kind="lines"):
        """Until a JavaScript `condition` on those columns, `data`, holds."""
        bokeh = f"document.querySelector('[data-figure={figure}]')?.bokeh"
        source = f"{bokeh}?.get_model_by_name({kind!r})"
        self.page.wait_for_function(
            f"() => {{ const data = {source}?.data; return data && ({condition}) }}"
        )

    def settle(self):
        """Until every job has ended, and its last frame is drawn."""
        self.page.wait_for_selector("#page:not([data-busy])")

    def screenshot(self, path, width=1440, height=900):
        """Save what a window of this size shows, once the plots have been laid out for it."""
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.wait_for_timeout(1000)
        self.page.screenshot(path=path)

    def _check_origin(self, url):
        target = urlsplit(url)
        if target.scheme not in ("data", "blob") and target.netloc != urlsplit(self._origin).netloc:
            self.faults.append(f"A request left the server: {url}")
