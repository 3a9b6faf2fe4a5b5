"""A tab with no browser: the same actions go in, and the same HTML comes out."""

import json
import time
from base64 import b64decode

from bs4 import BeautifulSoup

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.tab import Tab
from kaczlab.dashboard.work.pool import POOL
from kaczlab.studies.keys import decode, encode

PATIENCE = 180  # seconds: a cold start compiles, on a machine that may be busy


def wait_until(condition, meanwhile=lambda: None):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
        meanwhile()


class Headless:
    """`page` is the HTML last drawn, and `files` has what was downloaded, by name."""

    def __init__(self, query="", files=None, pool=POOL, lessons=None):
        self.session = Session(decode(query), files, pool, lessons=lessons)
        self.tab = Tab(self.session)
        self.files = {}
        self.draw()

    def draw(self):
        self.files |= {
            one["name"]: b64decode(one["content"]) for one in self.tab.downloads.collect()
        }
        self.html = self.tab.draw()
        return self

    def until(self, condition):
        wait_until(condition, lambda: self.session.poll() and self.draw())
        return self

    def settle(self):
        """Until every job has ended."""
        return self.until(lambda: not self.session.busy)

    def act(self, action, value=""):
        self.tab.act(action, value)
        return self.draw()

    def set(self, **keys):
        return self.act("page.set", encode({name: str(value) for name, value in keys.items()}))

    def type(self, A, b=""):
        return self.act("dialogs.typed", {"A": A, "b": b}).settle()

    def upload(self, name, data, action="dialogs.upload"):
        return self.act(
            action, {"name": name, "size": len(data), "start": 0, "data": data}
        ).settle()

    def press(self, label):
        """The first enabled button with this text or name."""
        buttons = self.page.select("button:not([disabled])")
        button = next(b for b in buttons if label in (b.get_text().strip(), b.get("aria-label")))
        if key := button.get("data-key"):
            return self.set(**{key: button["value"]})
        return self.act(button["data-action"], button.get("value", ""))

    @property
    def page(self):
        return BeautifulSoup(str(self.html), "html.parser")

    @property
    def query(self):
        return decode(self.session.search)

    def text(self, selector="main"):
        return " ".join(" ".join(one.get_text() for one in self.page.select(selector)).split())

    def widget_data(self, name):
        """What a widget is sent under this name."""
        return json.loads(self.page.select_one(f"script[data-name='{name}']").string)

    def shown(self, name):
        """The description of the figure or table with this name."""
        return self.tab.offers[name].description
