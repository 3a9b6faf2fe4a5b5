"""Cards, headings, notices and pictures."""

from base64 import b64encode
from io import BytesIO
from typing import Any

import numpy as np
from markupsafe import Markup
from PIL import Image

from kaczlab.common.arrays import Array
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.work.pool import Waiting
from kaczlab.figures.renderers.html import swatch
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of


def card(name: str, title: Child, *children: Child, hint: Child = "", tools: Child = None) -> Html:
    """`name` is its class. `tools` stand at the right of the title."""
    heading = h("h2", title, hint and (" ", h("span.muted", hint)))
    return h(f"section.{name}.card", h("div.card-head", heading, tools), children)


def method_name(method: str) -> Html:
    """A method's label after a sample of its line."""
    return h("span.method", Markup(swatch(style_of(method))), h("b", LABELS[method]))


def notice(text: str) -> Html:
    return h("p.notice", text, role="alert")


def progress(state: Waiting) -> Html:
    value = None if state.fraction is None else f"{state.fraction:.3f}"
    return h("span.busy", state.text, " ", h("progress", value=value, aria_label=state.text))


def scrolling(label: str, *children: Child) -> Html:
    """A box for a table that may be wider than the screen. The keyboard can scroll it too."""
    return h("div.scroll", children, tabindex=0, role="group", aria_label=label)


def picture(levels: Array, description: str, **attributes: Any) -> Html:
    """An image from values between 0 and 1: greys, or with a third axis RGB or RGBA."""
    png = BytesIO()
    pixels = (255 * np.clip(np.nan_to_num(levels), 0, 1)).astype(np.uint8)
    Image.fromarray(pixels).save(png, "png", compress_level=1)
    source = f"data:image/png;base64,{b64encode(png.getvalue()).decode()}"
    return h("img.pixels", src=source, alt=description, **attributes)


def copy_button(label: str, source: str) -> Html:
    """Copies the text of the element that the CSS selector `source` finds."""
    return h("button.text.small", label, data_copy=source)
