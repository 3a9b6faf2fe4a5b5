"""One file over HTTP: with progress, soon given up, easily cancelled, and never left half done.

pooch would add nothing here: the collection publishes no checksums, and a stalled transfer of
pooch's cannot be cancelled.
"""

import queue
import threading
import time
import uuid
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import urljoin

from kaczlab.errors import InputError
from kaczlab.problems.limits import Limits, TooLargeError

Progress = Callable[[int, int | None], object]  # bytes so far, and in all if the server tells
Stopped = Callable[[], bool]
Piece = tuple[bytes, int | None]

CONNECT_SECONDS = 4.0
SILENCE_SECONDS = 15.0
_POLL_SECONDS = 0.05
_CHUNK = 1 << 16


class DownloadError(InputError):
    """A file could not be fetched. The message gives its address and the folder for it."""


class CancelledError(InputError):
    """The caller stopped a download."""


class _TransferError(Exception):
    """Carries the cause, as a clause."""


def download(
    url: str,
    target: Path,
    check: Callable[[Path], object],
    limits: Limits,
    progress: Progress | None = None,
    stopped: Stopped | None = None,
) -> None:
    """Fetch to `target`, which appears only once the file is whole and `check` has passed it."""
    partial = target.with_name(f".{target.name}.{uuid.uuid4().hex}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file, closing(_pieces(url, stopped)) as pieces:
            for data, total in pieces:
                limits.check_bytes(max(total or 0, file.tell() + len(data)))
                file.write(data)
                if progress:
                    progress(file.tell(), total)
        _checked(partial, check)
        partial.replace(target)
    except _TransferError as cause:
        raise DownloadError(
            f"Could not download {url}, as {cause}. "
            f"Get the file another way and put it in the folder {target.parent}"
        ) from None
    except OSError as error:
        raise DownloadError(
            f"Cannot write to {target.parent} ({error.strerror}); KACZLAB_CACHE sets the folder."
        ) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def _checked(path: Path, check: Callable[[Path], object]) -> None:
    """A hotel's login page also comes with the status 200."""
    try:
        check(path)
    except TooLargeError:
        raise
    except InputError as error:
        cause = str(error).rstrip(".")
        raise _TransferError(f"what arrived is unusable ({cause[0].lower()}{cause[1:]})") from None


def _pieces(url: str, stopped: Stopped | None) -> Generator[Piece, None, None]:
    """The network is left to a thread, since neither a name look-up nor a read can be stopped."""
    arrivals: queue.Queue[Piece | _TransferError | None] = queue.Queue()
    abandoned = threading.Event()
    threading.Thread(target=_receive, args=(url, arrivals.put, abandoned), daemon=True).start()
    deadline = time.monotonic() + SILENCE_SECONDS
    try:
        while not (stopped and stopped()):
            try:
                arrival = arrivals.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if time.monotonic() > deadline:
                    raise _TransferError(
                        f"the server was silent for {SILENCE_SECONDS:g} s"
                    ) from None
                continue
            if arrival is None:
                return
            if isinstance(arrival, _TransferError):
                raise arrival
            yield arrival
            deadline = time.monotonic() + SILENCE_SECONDS
        raise CancelledError("The download was cancelled.")
    finally:
        abandoned.set()


def _receive(
    url: str, deliver: Callable[[Piece | _TransferError | None], None], abandoned: threading.Event
) -> None:
    import requests  # slow to import, and seldom needed

    from kaczlab.problems.download_causes import why_no_answer, why_refused

    route = [url]  # the address, and those that it was redirected to

    def follow(response: requests.Response, **_: object) -> None:
        if response.is_redirect:
            route.append(urljoin(response.url, response.headers["Location"]))

    try:
        response = requests.get(
            url,
            headers={"Accept-Encoding": "identity"},  # so that the stated length counts our bytes
            stream=True,
            timeout=(CONNECT_SECONDS, 2 * SILENCE_SECONDS),
            hooks={"response": follow},
        )
    except Exception as error:  # of requests, urllib3 or the socket
        return deliver(_TransferError(why_no_answer(error, route)))
    with response:
        if response.status_code != 200:
            return deliver(_TransferError(why_refused(response.status_code, route)))
        length = response.headers.get("Content-Length", "")
        total = int(length) if length.isdecimal() else None
        deliver((b"", total))
        try:
            while not abandoned.is_set() and (data := response.raw.read1(_CHUNK, True)):
                deliver((data, total))
        except Exception:
            return deliver(_TransferError("the transfer was cut short"))
    return deliver(None)
