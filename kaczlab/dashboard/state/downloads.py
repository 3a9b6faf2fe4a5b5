"""Files that are made in the background, and then handed to the browser."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Protocol

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.work.background import Background
from kaczlab.dashboard.work.runner import Runner
from kaczlab.errors import InputError
from kaczlab.studies.methods import Stopped

Content = Callable[[], str | bytes]

_MAKER = Background(at_once=1)  # a figure takes a second, which the page's own thread cannot spare


class Offer(Protocol):
    """Something on the page that can be saved, in one of several ways."""

    def file(self, choice: str) -> tuple[str, Content]: ...


class Downloads:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._runners: list[Runner] = []

    @property
    def running(self) -> bool:
        return any(runner.running for runner in self._runners)

    def save(self, offers: Mapping[str, Offer], request: str) -> None:
        """`request` is a choice, a space, and the name of an offer."""
        choice, _, name = request.partition(" ")
        if name not in offers:
            raise InputError("What you asked to save is no longer on the page.")
        self.start(*offers[name].file(choice))

    def start(self, name: str, content: Content) -> None:
        """`content` is called on another thread, so it must hold all that it needs."""

        def job(_: Stopped) -> Iterator[Any]:
            yield (yield from _MAKER.run("Making the file", lambda _: _packed(name, content())))

        self._runners.append(self._session.runner())
        self._runners[-1].start(job)

    def collect(self) -> list[dict[str, str]]:
        """The name and the content, in base 64, of each file that has been made meanwhile."""
        files = []
        for runner in [runner for runner in self._runners if not runner.running]:
            if runner.report.error:
                self._session.notify(runner.report.error)
            else:
                files.append(runner.report.value)
            runner.reset()
            self._runners.remove(runner)
        return files


def _packed(name: str, content: str | bytes) -> dict[str, str]:
    data = content.encode() if isinstance(content, str) else content
    safe_name = re.sub(r"[^\w.-]+", "-", name).strip("-.")[-120:]
    return {"name": safe_name, "content": b64encode(data).decode()}
