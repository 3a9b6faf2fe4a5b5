"""Controls that Material lacks, in plain HTML. They also cost the browser far less to draw."""

from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from kaczlab.dashboard.markup import TEXT_CSS
from kaczlab.problems.limits import UPLOAD_BYTES


class _Element(JSComponent):
    def __init__(self, **params: Any) -> None:
        super().__init__(margin=0, sizing_mode="stretch_width", stylesheets=[TEXT_CSS], **params)


class Ticks(_Element):
    """`content` is HTML with checkboxes, and `value` lists the values of those that are ticked."""

    content = param.String()
    value = param.List()

    _esm = """
    export function render({model, el}) {
      el.innerHTML = model.content
      const boxes = [...el.querySelectorAll("input")]
      const follow = () => boxes.forEach((box) => box.checked = model.value.includes(box.value))
      el.onchange = () => model.value = boxes.filter((box) => box.checked).map((box) => box.value)
      model.on("value", follow)
      follow()
    }
    """


class Choices(_Element):
    """`content` is HTML with buttons. A click on one calls `chosen` with that button's value."""

    content = param.String()

    _esm = """
    export function render({model, el}) {
      const follow = () => el.innerHTML = model.content
      el.onclick = ({target}) => {
        const button = target.closest("button") ?? target.closest("tr")?.querySelector("button")
        if (button) model.send_msg(button.value)
      }
      model.on("content", follow)
      follow()
    }
    """

    def __init__(self, chosen: Callable[[str], object], **params: Any) -> None:
        super().__init__(**params)
        self._chosen = chosen

    def _handle_msg(self, value: str) -> None:
        self._chosen(value)


class FileDrop(_Element):
    """Takes a file by a click or a drop, in pieces that fit through the websocket.

    Material's FileInput raises on the server for a file that is too large, and drops an empty one.
    """

    prompt = param.String()
    limit = param.Integer(UPLOAD_BYTES)

    _esm = """
    const PIECE = 4e6
    export function render({model, el}) {
      el.innerHTML = '<label class="drop"><span></span><input type="file"></label>'
      const [caption, input] = el.firstChild.children
      caption.textContent = model.prompt
      let file
      const send = async (start) => {
        const {name, size} = file
        const data = await file.slice(start, size > model.limit ? 0 : start + PIECE).arrayBuffer()
        model.send_msg({name, size, start, data})
      }
      input.onchange = () => {
        if (file = input.files[0]) send(0)
        input.value = ""
      }
      model.on("msg:custom", ({next}) => {
        if (!input.isConnected) return  // left over from before the dialog was last opened
        const sending = next !== null
        input.disabled = sending
        const sent = `${Math.round(100 * next / file.size)} % sent`
        caption.textContent = sending ? sent : model.prompt
        if (sending) send(next)
      })
    }
    """

    def __init__(
        self,
        received: Callable[[str, bytes], object],
        refused: Callable[[str], object],
        **params: Any,
    ) -> None:
        super().__init__(**params)
        self._received, self._refused = received, refused
        self._pieces: list[bytes] = []

    def _handle_msg(self, piece: dict[str, Any]) -> None:
        name = str(piece["name"])[:255]
        self._pieces = [*(self._pieces if piece["start"] else []), bytes(piece["data"])]
        held = sum(map(len, self._pieces))
        size = max(held, piece["size"])
        if held < size <= self.limit:
            self._send_msg({"next": held})
            return
        self._send_msg({"next": None})
        pieces, self._pieces = self._pieces, []
        if size > self.limit:
            limit = f"{self.limit / 1e6:,.0f} MB"
            self._refused(f"“{name}” has {size / 1e6:,.1f} MB; an upload may have {limit}.")
        else:
            self._received(name, b"".join(pieces))
