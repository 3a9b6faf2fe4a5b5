"""The HTML document around the page. It holds every script, stylesheet and font of `static`.

So the server needs no route for them, and a static site also opens from a file, where a browser
fetches neither modules nor fonts.
"""

import posixpath
import re
from base64 import b64encode
from functools import cache
from pathlib import Path

from jinja2 import Template

from kaczlab.dashboard.ui.html import to_json

STATIC = Path(__file__).with_name("static")
FIRST_STYLES = ("base.css", "controls.css")  # the others build on these
# Panel adds the scripts of each of its widgets that any library has imported. The page uses none.
_OF_WIDGETS = re.compile(r"<script[^>]*/bundled/(?!reactiveesm/)[^>]*></script>")
_IMPORT = re.compile(r'(?:(?<=from ")|(?<=import "))\.\.?/[^"]+')
_FONT = re.compile(r"\.\./(fonts/[\w-]+\.woff2)")


@cache
def document_template(*, recorded: bool = False) -> Template:
    """Its variables are Bokeh's, and `start`: the data that the page's connection begins with."""
    sheets = sorted(STATIC.glob("styles/*.css"), key=lambda p: (p.name not in FIRST_STYLES, p.name))
    styles = "".join(sheet.read_text("utf-8") for sheet in sheets)
    template = Template((STATIC / "page.html").read_text("utf-8"))
    template.globals = {
        "recorded": recorded,
        "styles": _FONT.sub(
            lambda m: _embedded("font/woff2", (STATIC / m[1]).read_bytes()), styles
        ),
        "needed": lambda scripts: _OF_WIDGETS.sub("", scripts),
        "import_map": to_json({"imports": _modules(recorded)}),
    }
    return template


def _modules(recorded: bool) -> dict[str, str]:
    """Each script as "kaczlab/PATH". Those in `recorded/` serve only a static site."""
    paths = (path.relative_to(STATIC).as_posix() for path in sorted(STATIC.rglob("*.js")))
    modules = {
        f"kaczlab/{path}": _module(path)
        for path in paths
        if recorded or not path.startswith("recorded/")
    }
    if recorded:
        modules["kaczlab/connection.js"] = modules.pop("kaczlab/recorded/connection.js")
    return modules


def _module(path: str) -> str:
    """An embedded script has no folder, so its relative imports get their full names."""
    folder = posixpath.dirname(path)
    source = (STATIC / path).read_text("utf-8")
    source = _IMPORT.sub(lambda m: posixpath.normpath(f"kaczlab/{folder}/{m[0]}"), source)
    return _embedded("text/javascript", f"{source}//# sourceURL=kaczlab/{path}".encode())


def _embedded(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
