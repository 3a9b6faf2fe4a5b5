"""A visitor without a browser: it speaks Bokeh's protocol, so that thirty fit beside a server."""

import asyncio
import html
import json
import re
import time
from dataclasses import dataclass, field

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

PATIENCE = 900  # seconds
_ROW = re.compile(r'data-method="([\w-]+)".*?status">(\w+).*?<td>([\d,]+)</td><td>([\d,]+)</td>')
_CURVE = re.compile(r"step \d|[\d.]+ m?s<")  # in the legend: a method under way, or finished


@dataclass
class Visitor:
    """`waited` holds the seconds until the `page`, the first `curves` and the end (`done`).

    `table` maps each method to its status and its outer and inner counts, as the page shows them.
    """

    url: str
    waited: dict = field(default_factory=dict)
    table: dict = field(default_factory=dict)
    told_to_wait: bool = False
    answers: bool = True  # whether it confirms the frames, as a browser does
    frame: int = 0

    async def arrive(self):
        self._began = time.monotonic()
        page = await AsyncHTTPClient(max_clients=100).fetch(_patient(self.url))
        token = re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]
        address = self.url.partition("?")[0].replace("http", "ws", 1) + "/ws"
        self._socket = await websocket_connect(_patient(address), subprotocols=["bokeh", token])
        await self._receive()
        await self._send("PULL-DOC-REQ", {})
        document = await self._receive()
        self._header = next(
            part["id"]
            for part in _parts(document)
            if part.get("attributes", {}).get("class_name") == "Header"
        )
        self._reach("page")
        await self._tell("document_ready", [])
        await self._read(document)

    async def wait_for(self, milestone):
        while milestone not in self.waited:
            await self._read(await self._receive())

    async def wait_for_table(self):
        """The table is among the parts that come late, so it may follow the word Done."""
        await self.wait_for("done")
        while not self.table or any(row[0] == "running" for row in self.table.values()):
            await self._read(await self._receive())

    async def wait_for_frame(self):
        last = self.frame
        while self.frame == last:
            await self._read(await self._receive())

    def leave(self):
        self._socket.close()

    async def _read(self, message):
        for part in _parts(message):
            if part.get("attr") == "frame":
                await self._answer(part["new"])
            text = part.get("new", part.get("text"))
            if isinstance(text, str):
                self._read_text(html.unescape(text))

    async def _answer(self, frame):
        self.frame = frame
        if self.answers:
            shown = ["data", ["shown", str(frame)]]
            await self._tell("data_event", [["model", {"id": self._header}], shown])

    def _read_text(self, text):
        if "runner-list" in text and _CURVE.search(text):
            self._reach("curves")
        if re.search(r"(^|>)Done", text):
            self._reach("done")
        self.told_to_wait |= "Waiting for" in text or "taking turns" in text
        for method, status, *counts in _ROW.findall(text):
            self.table[method] = (status, *(int(count.replace(",", "")) for count in counts))

    def _reach(self, milestone):
        self.waited.setdefault(milestone, time.monotonic() - self._began)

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


def _patient(url):
    return HTTPRequest(url, connect_timeout=PATIENCE, request_timeout=PATIENCE)


def _parts(value):
    """Every JSON object within this value."""
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    if isinstance(value, list):
        for inner in value:
            yield from _parts(inner)
