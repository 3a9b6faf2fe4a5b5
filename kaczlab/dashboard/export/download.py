"""Buttons that make a file when they are pressed, and hand it to the browser."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import Any

import param
from panel.custom import JSComponent

from kaczlab.dashboard.errands import Errands
from kaczlab.dashboard.markup import TEXT_CSS
from kaczlab.dashboard.pool import Report
from kaczlab.dashboard.runner import Runner
from kaczlab.dashboard.session import Session
from kaczlab.studies.methods import Stopped

_MAKER = Errands(at_once=1)  # a figure takes a second, which the page's own thread cannot spare
_CSS = """
.files { display: flex; flex-wrap: wrap; gap: 6px; }
button { border: 1px solid; border-radius: 5px; padding: 0.3em 0.8em; }
button:disabled { cursor: default; opacity: 0.45; }
button[aria-busy] { cursor: progress; opacity: 0.45; }
"""


@dataclass(frozen=True)
class File:
    """`content` is called on another thread, so it must hold all that it needs."""

    name: str
    content: Callable[[], str | bytes]


class Downloads(JSComponent):
    """`labels` maps each choice to its button's text. `describe` gives None for no file.

    Panel's FileDownload would make the file on the thread that serves every visitor's page.
    """

    buttons = param.String()
    disabled = param.Boolean()

    _esm = """
    export function render({model, el}) {
      const follow = () => {
        el.innerHTML = `<div class="files small">${model.buttons}</div>`
        el.querySelectorAll("button").forEach((button) => button.disabled = model.disabled)
      }
      el.onclick = ({target}) => {
        if (!target.matches("button:not([aria-busy])")) return
        target.setAttribute("aria-busy", "true")
        model.send_msg(target.value)
      }
      model.on("msg:custom", ({choice, name, content}) => {
        el.querySelector(`button[value="${choice}"]`)?.removeAttribute("aria-busy")
        if (!name) return
        const bytes = Uint8Array.from(atob(content), (c) => c.charCodeAt(0))
        const href = URL.createObjectURL(new Blob([bytes], {type: "application/octet-stream"}))
        Object.assign(document.createElement("a"), {href, download: name}).click()
        setTimeout(() => URL.revokeObjectURL(href), 60000)
      })
      model.on("buttons", follow)
      model.on("disabled", follow)
      follow()
    }
    """

    def __init__(
        self, session: Session, labels: Mapping[str, str], describe: Callable[[str], File | None]
    ) -> None:
        super().__init__(margin=0, sizing_mode="stretch_width", stylesheets=[TEXT_CSS, _CSS])
        self._session, self._describe = session, describe
        self._runners: dict[str, Runner] = {}
        self.offer(labels)

    def offer(self, labels: Mapping[str, str]) -> None:
        self._labels = labels
        self.buttons = "".join(
            f'<button value="{choice}">{escape(label)}</button>' for choice, label in labels.items()
        )

    def _handle_msg(self, choice: str) -> None:
        file = self._describe(choice) if choice in self._labels else None
        if file is None:
            self._send_msg({"choice": choice})
        elif choice not in self._runners:
            self._runners[choice] = self._session.runner(partial(self._made, choice))
            self._runners[choice].start(partial(_job, file))

    def _made(self, choice: str, report: Report) -> None:
        if not report.done:
            return
        del self._runners[choice]
        if report.error:
            self._session.notify(report.error)
        self._send_msg({"choice": choice} | (report.value or {}))


def _job(file: File, _: Stopped) -> Iterator[Any]:
    yield (yield from _MAKER.run("Making the file", lambda _: _packed(file)))


def _packed(file: File) -> dict[str, str]:
    made = file.content()
    content = made.encode() if isinstance(made, str) else made
    name = re.sub(r"[^\w.-]+", "-", file.name).strip("-.")[-120:]
    return {"name": name, "content": b64encode(content).decode()}
