"""Records the sections, and writes them with the page and its scripts."""

import gzip
import json
from base64 import b64encode
from collections.abc import Callable, Sequence
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from bokeh.settings import settings as bokeh_settings

from kaczlab.dashboard.assets import STATIC, document_template
from kaczlab.dashboard.site.folder import SiteFolder
from kaczlab.dashboard.site.recording import Recording
from kaczlab.dashboard.site.sections import Section
from kaczlab.dashboard.ui.icons import icon
from kaczlab.dashboard.views.lessons.lesson import ALL_KINDS
from kaczlab.problems.gallery import GALLERY
from kaczlab.studies.settings import PARAMETER, Settings

INDEX = "index.html"
COPIED = {
    "scripts/bokeh.min.js": bokeh_settings.bokehjs_path() / "js/bokeh.min.js",
    "scripts/bokeh-mathjax.min.js": bokeh_settings.bokehjs_path() / "js/bokeh-mathjax.min.js",
    "scripts/font-licence.txt": STATIC / "fonts/LICENSE",
}


def publish(
    path: Path,
    sections: Sequence[Section],
    lessons: Path | None = None,
    tell: Callable[[int, int], None] = lambda section, states: None,
) -> int:
    """Returns the site's bytes. `tell` gets the index of a section, and its states so far."""
    folder = SiteFolder(path)
    folder.check([*COPIED, INDEX, "frames/.any"])
    files, entries = {name: source.read_bytes() for name, source in COPIED.items()}, []
    for index, section in enumerate(sections):
        tell(index, 0)
        data = Recording(section, lessons, partial(tell, index)).data
        script = _script(data)
        name = f"frames/{sha256(script).hexdigest()[:16]}.js"  # so that no browser keeps an old one
        files[name] = script
        entries.append({"file": name, **{key: data["states"][0][key] for key in ("keys", "query")}})
    files[INDEX] = document_template(recorded=True).render(start=_start(entries)).encode()
    folder.write(files)
    return sum(map(len, files.values()))


def _script(data: dict[str, Any]) -> bytes:
    """A page that is opened from a file can load scripts, but no other data."""
    packed = gzip.compress(json.dumps(data, separators=(",", ":")).encode(), mtime=0)
    return b'document.currentScript.packed = "%s"\n' % b64encode(packed)


def _start(entries: list[dict[str, Any]]) -> dict[str, Any]:
    parameters = {
        name: {k: v for k, v in Settings(matrix=name).spelled().items() if k.startswith(PARAMETER)}
        for name in GALLERY
    }
    return {
        "sections": entries,
        "defaults": {key: text for kind in ALL_KINDS for key, text in kind().spelled().items()},
        "parameters": parameters,
        "pause": icon("pause"),
    }
