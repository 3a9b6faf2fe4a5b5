"""A failed download names its cause. Every server and closed port here is the test's own."""

import os
import socket
import ssl
import threading
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import trustme

from kaczlab.problems.download import DownloadError, download
from kaczlab.problems.limits import Limits


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


@pytest.fixture
def closed():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{unused.getsockname()[1]}"


@pytest.fixture
def serve():
    """Start a server that gives one answer to everything, and return its host and port."""

    def start(status, location=None, authority=None):
        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                self.send_response(status)
                if location:
                    self.send_header("Location", location)
                self.end_headers()

            do_CONNECT = do_GET

            def log_message(self, *_):
                pass

        server = stack.enter_context(HTTPServer(("127.0.0.1", 0), Handler))
        if authority:
            context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            authority.issue_cert("127.0.0.1").configure_cert(context)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        stack.callback(server.shutdown)
        return f"127.0.0.1:{server.server_port}"

    with ExitStack() as stack:
        yield start


@pytest.fixture
def cause(tmp_path):
    def message(url):
        with pytest.raises(DownloadError) as caught:
            download(url, tmp_path / "file", id, Limits())
        return str(caught.value)

    return message


def test_a_certificate_that_fails_and_the_remedy(serve, cause, monkeypatch, tmp_path):
    authority = trustme.CA()
    host = serve(404, authority=authority)
    assert f"certificate of {host} cannot be verified" in cause(f"https://{host}/a")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "own.pem"))
    assert "REQUESTS_CA_BUNDLE names does not exist" in cause(f"https://{host}/a")
    authority.cert_pem.write_to_path(tmp_path / "own.pem")
    assert "answers 404" in cause(f"https://{host}/a")


def test_a_server_without_encryption_has_no_certificate_to_blame(serve, cause):
    assert "secure connection" in cause(f"https://{serve(200)}/a")


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_proxy_is_named_without_its_password(serve, cause, closed, monkeypatch, scheme):
    url = f"{scheme}://{serve(200)}/a"
    for proxy, clause in [
        (closed, "cannot be used"),
        (serve(407), "asks for a login"),
        (serve(502), "does not connect to 127.0.0.1"),
    ]:
        monkeypatch.setenv(f"{scheme}_proxy", f"http://user:made-up@{proxy}")
        assert f"the proxy {proxy} {clause}" in cause(url)
        assert "made-up" not in cause(url)


def test_a_redirect_to_a_host_that_cannot_be_reached(serve, cause, closed):
    message = cause(f"http://{serve(302, f'http://{closed}/a')}/a")
    assert f"redirects to {closed}, which cannot be reached" in message
    assert "offline" not in message
    assert "offline" in cause(f"http://{closed}/a")
