"""A visitor without a browser: it speaks Bokeh's protocol, so that thirty fit beside a server."""

import asyncio
import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from bokeh.core.serialization import Deserializer, Serializer
from bs4 import BeautifulSoup
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

PATIENCE = 900  # seconds
_LINES = re.compile(r'data-figure="by-work"(?:(?!</div>).)*?data-name="lines">([^<]*)')


@dataclass
class Visitor:
    """`waited` holds the seconds until the `page`, the first `curves` and the end (`done`)."""

    url: str
    waited: dict = field(default_factory=dict)
    told_to_wait: bool = False
    rebuilt: bool = False  # whether the server dropped its session, and had to build another

    async def arrive(self):
        self._began, self._number, self._pieces = time.monotonic(), 0, []
        page = (await AsyncHTTPClient(max_clients=100).fetch(_patient(self.url))).body.decode()
        token = re.search(r'"token":\s*"([^"]+)"', page)[1]
        address = self.url.partition("?")[0].replace("http", "ws", 1) + "/ws"
        self._socket = await websocket_connect(_patient(address), subprotocols=["bokeh", token])
        await self._receive()
        await self._send("PULL-DOC-REQ", {})
        self._channel = (await self._receive())["doc"]["roots"][0]["id"]
        await self._tell("document_ready", [])
        self._reach("page")
        self._read(first := json.loads(re.search(r'id="start">(.*?)</script>', page)[1]))
        answer = await self._ask(frame=first["name"], search=first["search"])
        self.rebuilt = all(isinstance(piece, str) for piece in answer.get("pieces", [0]))

    async def wait_for(self, milestone):
        while milestone not in self.waited:
            await asyncio.sleep(self._pause)
            await self._ask()

    @property
    def table(self):
        """Each method's status and its outer and inner counts, as the page shows them."""
        rows = BeautifulSoup("".join(self._pieces), "html.parser").select("tr[data-row]")
        texts = {row["data-row"]: [cell.text for cell in row][1:4] for row in rows}
        return {
            method: (status.split()[0], *(int(count.replace(",", "")) for count in counts))
            for method, (status, *counts) in texts.items()
        }

    def leave(self):
        self._socket.close()

    def _read(self, frame):
        if sent := frame.get("pieces"):
            self._pieces = [self._pieces[one] if isinstance(one, int) else one for one in sent]
            news = "".join(piece for piece in sent if isinstance(piece, str))
            self.told_to_wait |= "Waiting for" in news or "taking turns" in news
            if "curves" not in self.waited and _has_a_curve("".join(self._pieces)):
                self._reach("curves")
        if not frame["busy"]:
            self._reach("done")

    def _reach(self, milestone):
        self.waited.setdefault(milestone, time.monotonic() - self._began)

    async def _ask(self, **greeting):
        self._number += 1
        request = Serializer().encode({"number": self._number, "actions": [], **greeting})
        await self._tell("data_event", [["model", {"id": self._channel}], ["data", request]])
        while True:
            for event in (await self._receive()).get("events", ()):
                if event["kind"] == "MessageSent":
                    values = dict(event["msg_data"]["values"]["entries"])
                    self._read(frame := Deserializer().deserialize(values["data"]))
                    self._pause = frame["pause"]
                    return frame

    async def _tell(self, name, entries):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        sent = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        await self._send("PATCH-DOC", {"events": [sent]})

    async def _send(self, kind, content):
        for part in ({"msgid": "0", "msgtype": kind}, {}, content):
            await self._socket.write_message(json.dumps(part))

    async def _receive(self):
        header, _, content = [json.loads(await self._frame()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._frame()
        assert header["msgtype"] != "ERROR", content
        return content

    async def _frame(self):
        frame = await asyncio.wait_for(self._socket.read_message(), PATIENCE)
        assert frame is not None, "the server closed the connection"
        return frame


def run(coroutine):
    """On a thread of its own, since Playwright may keep an event loop on this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


def _has_a_curve(page):
    """Of three points or more. A short one comes as a list, and a long one encoded."""
    heights = json.loads(found[1])["data"]["y"] if (found := _LINES.search(page)) else []
    return any((len(y) if isinstance(y, list) else y["shape"][0]) >= 3 for y in heights)


def _patient(url):
    return HTTPRequest(url, connect_timeout=PATIENCE, request_timeout=PATIENCE)
