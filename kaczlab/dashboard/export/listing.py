"""Lines of code, with a button that copies them."""

from typing import Any

import param
from panel.custom import JSComponent

from kaczlab.dashboard.markup import TEXT_CSS

_CSS = """
pre { background: rgba(133, 133, 133, 0.12); border-radius: 6px; font-size: 0.86em; margin: 0;
      padding: 0.6em 0.8em; white-space: pre-wrap; }
"""


class Listing(JSComponent):
    title = param.String()
    code = param.String()

    # The clipboard API exists only on https and localhost, which a class's network is not.
    _esm = """
    export function render({model, el}) {
      el.innerHTML = '<div class="spread"><h3></h3><button class="small"></button></div><pre></pre>'
      const [title, button, pre] = el.querySelectorAll("h3, button, pre")
      title.textContent = model.title
      const follow = () => [pre.textContent, button.textContent] = [model.code, "Copy"]
      button.onclick = () => {
        const area = Object.assign(document.createElement("textarea"), {value: model.code})
        el.append(area)
        area.select()
        button.textContent = document.execCommand("copy") ? "Copied" : "Cannot copy here"
        area.remove()
      }
      model.on("code", follow)
      follow()
    }
    """

    def __init__(self, **params: Any) -> None:
        look = {"margin": 0, "sizing_mode": "stretch_width", "stylesheets": [TEXT_CSS, _CSS]}
        super().__init__(**look, **params)
