"""The files of `static`, and the HTML document that loads them."""

import re
from functools import cache
from hashlib import sha256
from pathlib import Path

from jinja2 import Template

STATIC = Path(__file__).with_name("static")
FIRST_STYLES = ("base.css", "controls.css")  # the others build on these
# Panel adds the scripts of each of its widgets that any library has imported. The page uses none.
_OF_WIDGETS = re.compile(r"<script[^>]*/bundled/(?!reactiveesm/)[^>]*></script>")


class Assets:
    """Panel serves the files that a class lists under `_js`, at an address that names the class."""

    _js = tuple(
        path.relative_to(STATIC.parent).as_posix()
        for pattern in ("*.js", "*.woff2")
        for path in sorted(STATIC.rglob(pattern))
    )


@cache
def document_template() -> Template:
    """Its variables are Bokeh's, and `frame`: the first one, so that it needs no round trip."""
    base = f"./components/{__name__}/{Assets.__name__}/_js/"
    # A file's address changes with its content, so that a browser may keep it for good.
    addresses = {base + name: f"{base}{name}?v={_version(name)}" for name in Assets._js}
    sheets = sorted(STATIC.glob("styles/*.css"), key=lambda p: (p.name not in FIRST_STYLES, p.name))
    styles = "".join(sheet.read_text("utf-8") for sheet in sheets)
    for name in Assets._js:
        styles = styles.replace(f"../{name.removeprefix('static/')}", addresses[base + name])
    template = Template((STATIC / "page.html").read_text("utf-8"))
    template.globals = {
        "styles": styles,
        "needed": lambda scripts: _OF_WIDGETS.sub("", scripts),
        "import_map": {"imports": {k: v for k, v in addresses.items() if k.endswith(".js")}},
        "address": lambda name: addresses[f"{base}static/{name}"],
    }
    return template


def _version(name: str) -> str:
    return sha256((STATIC.parent / name).read_bytes()).hexdigest()[:8]
