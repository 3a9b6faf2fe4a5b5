"""A stand-in for the SuiteSparse collection, on loopback, which misbehaves on request.

    with CollectionServer(folder) as server:
        monkeypatch.setenv("KACZLAB_COLLECTION_URL", server.url)

It serves /mat/GROUP/NAME.mat and /files/ssstats.csv from `folder`, whatever the group, after a
redirect. The groups in `FAULTS` misbehave, and `server.fault` makes every request do so.
`python -m tests.collection_server FOLDER` runs it by hand.
"""

import re
import sys
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

FAULTS = {
    "missing": "answers 404",
    "broken": "answers 500",
    "circle": "redirects for ever",
    "silent": "sends nothing until `server.release` is set",
    "stall": "sends half, and the rest once `server.release` is set",
    "cut": "sends half of the length that it announces",
    "cut-unannounced": "sends half, and announces no length",
    "unannounced": "sends all, and announces no length",
    "portal": "sends a login page with the status 200",
}


class CollectionServer(ThreadingHTTPServer):
    daemon_threads = True

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.folder = Path(folder)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.fault = None
        self.requests = []  # the paths asked for, before the redirect
        self.release = threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.release.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        found = re.fullmatch(r"(/mirror)?/(?:mat/([\w-]+)|files)/([\w-]+\.(?:mat|csv))", self.path)
        if not found:
            return self.send_error(404)
        mirrored, group, name = found.groups()
        fault, path = self.server.fault or group, self.server.folder / name
        if not mirrored:
            self.server.requests.append(self.path)
            return self._redirect(f"/mirror{self.path}")
        if fault == "circle":
            return self._redirect(self.path)
        if fault in ("missing", "broken") or not path.is_file():
            return self.send_error(500 if fault == "broken" else 404)
        with suppress(ConnectionError):
            return self._send(path.read_bytes(), fault)

    def _redirect(self, location):
        self.send_response(302)
        self.send_header("Location", location)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def _send(self, data, fault):
        if fault == "portal":
            data = b"<!DOCTYPE html><title>Log in</title>"
        if fault == "silent":
            self.server.release.wait()
        self.send_response(200)
        if fault not in ("unannounced", "cut-unannounced"):
            self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data[: len(data) // 2])
        if fault == "stall":
            self.server.release.wait()
        if fault not in ("cut", "cut-unannounced"):
            self.wfile.write(data[len(data) // 2 :])

    def log_message(self, *_):
        pass


if __name__ == "__main__":
    with CollectionServer(sys.argv[1]) as server, suppress(KeyboardInterrupt):
        print(f"KACZLAB_COLLECTION_URL={server.url}", flush=True)
        threading.Event().wait()
