"""The address bar, the Back button and the clipboard."""

import param
from panel.custom import JSComponent


class AddressBar(JSComponent):
    """Keeps the URL equal to `search`. Only a change of view adds an entry to the history.

    Panel's own Location adds one for every move of a slider, and does not hear the Back button.
    """

    search = param.String()
    restored = param.String(doc="The query that Back or Forward led to.")
    narrow = param.Boolean(doc="Whether the window is a phone's, where a sidebar hides the rest.")

    _esm = """
    export function render({model}) {
      const view = (search) => new URLSearchParams(search).get("view") ?? "compare"
      const write = () => {
        const moved = view(model.search) !== view(location.search)
        history[moved ? "pushState" : "replaceState"](null, "", model.search)
        model.restored = ""
      }
      history.replaceState(null, "", model.search)
      model.narrow = innerWidth < 600
      model.on("search", write)
      addEventListener("popstate", () => { model.restored = location.search })
    }
    """


# The clipboard API exists only on https and localhost, which a class on a local network is not.
COPY_LINK = """
const area = Object.assign(document.createElement("textarea"), {value: location.href})
area.style.cssText = "position: fixed; opacity: 0"
document.body.append(area)
area.select()
if (!document.execCommand("copy")) prompt("The link to this page:", location.href)
area.remove()
"""
