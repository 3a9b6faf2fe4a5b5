"""Formulas, and text with formulas in it."""

import re
from functools import lru_cache
from html import unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from kaczlab.dashboard.ui.html import Child, Html, h, widget

# As in Pandoc, a formula does not begin or end with a space, and no digit follows it: "$5 or $6"
# has none. It keeps the punctuation after it on its line.
_FORMULA = re.compile(
    r"\\\$|\$\$(?P<display>.+?)\$\$|\$(?!\s)(?P<tex>(?:\\.|[^$\\])+)(?<!\s)\$(?!\d)(?P<sign>[.,:?]?)",
    re.DOTALL,
)


def prose(text: str) -> Child:
    r"""TeX stands between dollar signs, or on a line of its own between two. `\$` is a dollar."""
    pieces: list[Child] = []
    end = 0
    for found in _FORMULA.finditer(text):
        pieces.append(text[end : found.start()])
        if found["tex"]:
            pieces.append(h("span.nowrap", formula(found["tex"]), found["sign"]))
        else:
            pieces.append(formula(found["display"], display=True) if found["display"] else "$")
        end = found.end()
    return pieces, text[end:]


@lru_cache(maxsize=1024)
def formula(tex: str, *, display: bool = False) -> Html:
    """Drawn by MathJax, with MathML for screen readers."""
    drawn = widget("widgets/formula", "span", {"tex": tex, "display": display}, aria_hidden=True)
    try:
        spoken: Child = _mathml(convert_to_element(tex))
    except Exception:  # its errors have no common class, and MathJax knows more of TeX
        spoken = tex
    return h(f"span.tex.{'display' * display}", drawn, h("span.unseen", spoken))


def _mathml(element: Element) -> Html:
    r"""latex2mathml's own output leaves the content of \text{…} unescaped."""
    return h(element.tag, unescape(element.text or ""), map(_mathml, element))
