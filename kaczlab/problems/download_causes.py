"""Why a request failed, as a clause. A route is an address and those it was redirected to."""

import re

import requests
from requests.utils import get_environ_proxies, select_proxy


def why_no_answer(error: Exception, route: list[str]) -> str:
    host, proxy = _host(route[-1]), _proxy(route[-1])
    if isinstance(error, requests.TooManyRedirects):
        return "the server redirects in a circle"
    if isinstance(error, requests.exceptions.SSLError):
        if "certificate" not in str(error).lower():
            return f"the secure connection to {host} failed"
        return (
            f"the certificate of {host} cannot be verified (check this computer's date; if the "
            "network has certificates of its own, set REQUESTS_CA_BUNDLE to their file)"
        )
    if "certificate bundle" in str(error):
        return "the certificate file that REQUESTS_CA_BUNDLE names does not exist"
    if proxy and (status := re.search(r"Tunnel connection failed: (\d+)", str(error))):
        return _proxy_answer(proxy, int(status[1]), host)
    if proxy:  # then the proxy is the only machine that was called
        return f"the proxy {proxy} cannot be used (check HTTPS_PROXY and HTTP_PROXY)"
    if host != _host(route[0]):
        return (
            f"the server redirects to {host}, which cannot be reached (does a firewall block it?)"
        )
    return "the server cannot be reached (is this computer offline?)"


def why_refused(status: int, route: list[str]) -> str:
    host, proxy = _host(route[-1]), _proxy(route[-1])
    if proxy and status in (407, 502, 504):
        return _proxy_answer(proxy, status, host)
    return f"the server answers {status}{', so there is no such file' * (status == 404)}"


def _proxy_answer(proxy: str, status: int, host: str) -> str:
    if status == 407:
        return f"the proxy {proxy} asks for a login (give it in HTTPS_PROXY and HTTP_PROXY)"
    return f"the proxy {proxy} does not connect to {host} (it answers {status})"


def _proxy(url: str) -> str:
    try:
        proxy = select_proxy(url, get_environ_proxies(url)) or ""
    except ValueError:  # a redirect may name a malformed address
        return ""
    return _host(proxy.rpartition("@")[2])  # a password may hold a slash


def _host(url: str) -> str:
    """Host and port, without the user's name and password."""
    host = url.split("://", 1)[-1].partition("/")[0].rpartition("@")[2]
    return "".join(filter(str.isprintable, host[:100]))
