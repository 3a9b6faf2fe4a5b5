"""The header's tabs and switches, with the address bar, the Back button and the clipboard."""

from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

_CSS = """
nav { align-items: center; color: #fff; display: flex; height: 52px; }
[role="tablist"] { display: flex; flex: 1; height: 100%; overflow-x: auto; scrollbar-width: none; }
button { background: none; border: 0; color: inherit; cursor: pointer; flex: none; font: inherit; }
button:hover { background: rgba(255, 255, 255, 0.1); }
[role="tab"] { border-block: 3px solid transparent; font-size: 15px; opacity: 0.8; padding: 0 1em; }
[aria-selected="true"] { border-bottom-color: #fff; font-weight: 500; opacity: 1; }
nav > button { border-radius: 50%; font: 22px/40px "Material Icons"; padding: 0; width: 40px; }
p { line-height: 1.2; margin: 0; }
a { color: inherit; }
@media (max-width: 600px) {
  [role="tab"] { font-size: 14px; padding: 0 0.45em; }
  [role="tablist"] { mask: linear-gradient(90deg, #000 88%, transparent); padding-right: 1.5em; }
  nav > button { display: none; }
}
"""


class Header(JSComponent):
    """Keeps the URL equal to `search`. Only a change of view adds an entry to the history.

    Panel's own Location adds one for every move of a slider, and does not hear the Back button.
    `heard` is told what the visitor did, with a text: a `tab` chosen, a query `restored`, the
    link `copied`, `present` pressed; and that the window is `narrow`, or a frame `shown`.
    """

    tabs = param.List(doc="Pairs of a view's name and its label.")
    search = param.String()
    frame = param.Integer()

    _stylesheets = [_CSS]  # noqa: RUF012
    _esm = """
    // The clipboard API exists only on https and localhost, which a class's network is not.
    function copy(text) {
      const area = Object.assign(document.createElement("textarea"), {value: text})
      area.style.cssText = "position: fixed; opacity: 0"
      document.body.append(area)
      area.select()
      if (!document.execCommand("copy")) prompt("The link to this page:", text)
      area.remove()
    }

    export function render({model, el, view: {model: {document: page}}}) {
      const tell = (what, text = "") => model.send_msg([what, text])
      const view = (search) => new URLSearchParams(search).get("view") ?? model.tabs[0][0]
      const tab = ([name, label]) => `<button role="tab" value="${name}">${label}</button>`
      const icon = (name, hint) => `<button title="${hint}" aria-label="${hint}">${name}</button>`
      el.innerHTML = `<nav><div role="tablist">${model.tabs.map(tab).join("")}</div>
        ${icon("link", "Copy a link to this page")}
        ${icon("co_present", "Presentation: large type and lines, no controls")}</nav>`
      const [tabs, link, present] = el.firstChild.children
      tabs.onclick = ({target}) => target.value && tell("tab", target.value)
      present.onclick = () => tell("present")
      link.onclick = () => {
        copy(location.href)
        tell("copied")
        link.textContent = "check"
        setTimeout(() => link.textContent = "link", 1500)
      }
      const write = (moved) => {
        history[moved ? "pushState" : "replaceState"](null, "", model.search)
        for (const one of tabs.children) one.ariaSelected = one.value === view(model.search)
        tabs.scrollLeft = tabs.querySelector("[aria-selected=true]").offsetLeft - 60
      }
      write(false)
      model.on("search", () => write(view(model.search) !== view(location.search)))
      model.on("frame", () => {
        if (model.frame === 1 && innerWidth < 600) tell("narrow")
        const {frame} = model, answer = () => setTimeout(() => tell("shown", String(frame)))
        document.hidden ? answer() : requestAnimationFrame(answer)
      })
      page.on_event("connection_lost", () => el.firstChild.innerHTML = `<p role="alert">
        The connection to the server is lost. <a href="">Reload</a> to go on from here.</p>`)
      onpopstate = () => tell("restored", location.search)
    }
    """

    def __init__(self, heard: Callable[[str, str], object], **params: Any) -> None:
        super().__init__(margin=0, sizing_mode="stretch_width", **params)
        self._heard = heard

    def _handle_msg(self, message: list[str]) -> None:
        self._heard(*message)
