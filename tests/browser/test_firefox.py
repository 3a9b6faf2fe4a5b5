"""The page in Firefox, by WebDriver BiDi: Playwright drives only a build of its own."""

import base64
import io
import json
import shutil
import subprocess
from contextlib import contextmanager
from itertools import count

import numpy as np
import pytest
from PIL import Image
from websockets.sync.client import connect

from tests.browser.harness import free_port, listens
from tests.dashboard.headless import wait_until

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
DRAWN = """Boolean(document.querySelector("#page:not([data-busy]) .results"))"""
BOX = """JSON.stringify(document.querySelector("%s").getBoundingClientRect())"""
SHOWS = """Boolean(document.querySelector("#page:not([data-busy]) %s"))"""
STEPS_ON_THE_SITE = [
    ("", ".question .tex svg"),
    ("document.querySelector('.options button').click()", ".verdict .wrong"),
    ("document.querySelector('.onward').click()", ".picture svg"),
    ("history.back()", ".verdict .wrong"),
    ("document.querySelector('nav button').click()", ".answers .inline:not([hidden])"),
]


@contextmanager
def running_firefox(profile):
    """Gives a function that sends a command to its tab, and returns the result."""
    port, numbers = free_port(), count()
    # Offline, Firefox still reaches loopback, and leaves its own services alone.
    (profile / "user.js").write_text('user_pref("network.dns.disabled", true);')
    options = "--headless", "--offline", "--profile", profile, f"--remote-debugging-port={port}"
    process = subprocess.Popen([FIREFOX, *options], stderr=subprocess.DEVNULL)
    try:
        wait_until(lambda: listens("127.0.0.1", port))
        with connect(f"ws://127.0.0.1:{port}/session", max_size=None, proxy=None) as channel:

            def command(method, **params):
                channel.send(json.dumps({"id": next(numbers), "method": method, "params": params}))
                answer = json.loads(channel.recv())
                assert answer["type"] == "success", answer
                return answer["result"]

            command("session.new", capabilities={})
            yield command
    finally:
        process.kill()
        process.wait()


@pytest.mark.skipif(not FIREFOX, reason="Firefox is not on PATH")
def test_firefox_draws_the_first_screen_and_opens_a_site_from_a_file(server, site, tmp_path):
    with running_firefox(tmp_path) as command:
        tab = {"context": command("browsingContext.create", type="tab")["context"]}

        def evaluate(script):
            found = command("script.evaluate", expression=script, target=tab, awaitPromise=True)
            return found["result"]["value"]

        command("browsingContext.setViewport", **tab, viewport={"width": 1440, "height": 1400})
        command("browsingContext.navigate", **tab, url=f"{server.url}/app", wait="complete")
        wait_until(lambda: evaluate(DRAWN))
        boxes = [
            json.loads(evaluate(BOX % one))
            for one in (".by-work .plot", ".patterns figure + figure img")
        ]
        shot = command("browsingContext.captureScreenshot", **tab)["data"]

        address = f"{(site / 'index.html').as_uri()}?lesson=relaxation"
        command("browsingContext.setViewport", **tab, viewport={"width": 360, "height": 740})
        command("browsingContext.navigate", **tab, url=address, wait="complete")
        for script, shown in STEPS_ON_THE_SITE:
            evaluate(f"{script}; true")
            wait_until(lambda shown=shown: evaluate(SHOWS % shown))
            assert evaluate("document.documentElement.scrollWidth <= innerWidth")

    screen = Image.open(io.BytesIO(base64.b64decode(shot))).convert("HSV")
    curves, pattern = (
        np.array(screen.crop([box[side] for side in ("left", "top", "right", "bottom")]))[..., 1]
        for box in boxes
    )
    assert np.mean(curves > 60) > 0.01  # by saturation: the page and its axes are grey
    assert np.mean(pattern > 20) > 0.4
