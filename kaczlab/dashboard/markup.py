"""HTML panes in the page's style. Whatever came from a visitor goes through `escape`."""

from html import escape
from importlib.resources import files
from typing import Any

import panel as pn
from bokeh.models import Plot
from panel.viewable import Viewable

from kaczlab.dashboard.pool import Waiting
from kaczlab.studies.methods import LABELS
from kaczlab.studies.style import style_of

TEXT_CSS = files("kaczlab.dashboard").joinpath("text.css").read_text(encoding="utf-8")
# Two rows fit on the screen, with the table below them.
LEAST_HEIGHT = "19 * var(--text-size) - 10px"
PLOT_HEIGHT = f"var(--plot-height, clamp({LEAST_HEIGHT}, 50vh - 168px, 420px))"


def html(content: str = "", css_class: str = "", **options: Any) -> pn.pane.HTML:
    """A pane whose type follows the presentation switch. See text.css for its classes."""
    defaults = {"margin": 0, "sizing_mode": "stretch_width", "css_classes": css_class.split()}
    return pn.pane.HTML(content, stylesheets=[TEXT_CSS], disable_math=True, **defaults | options)


def box(*objects: Viewable, css: str = "", **options: Any) -> pn.Column:
    """A column, or whatever the declarations in `css` make of it."""
    defaults = {"margin": 0, "sizing_mode": "stretch_width"}
    sheet = f":host {{ min-width: 0; {css} }} .scroll-button {{ display: none; }}"
    return pn.Column(*objects, stylesheets=[sheet], **defaults | options)


def row(*objects: Viewable, css: str = "", **options: Any) -> pn.Column:
    """Objects side by side, wrapping on a narrow screen."""
    flow = "flex-flow: row wrap !important; align-items: center; gap: 4px 8px;"
    return _aligned(box(*objects, css=flow + css, **options))


def card(*objects: Viewable, css: str = "", **options: Any) -> pn.Column:
    frame = "border: 1px solid rgba(133, 133, 133, 0.35); border-radius: 8px; padding: 8px 10px;"
    return box(*objects, css=frame + css, **options)


def plot_card(head: Viewable, plot: Plot, height: str = PLOT_HEIGHT) -> pn.Column:
    """A Bokeh figure under its heading, in a frame of this CSS height."""
    figure = pn.pane.Bokeh(plot, sizing_mode="stretch_both", margin=0, styles={"min-height": "0"})
    return card(head, figure, css=f"height: {height}; min-height: 100%;")


def grid(*objects: Viewable, narrowest: int = 380, **options: Any) -> pn.Column:
    """Two columns, or one where two would be narrower than `narrowest` pixels."""
    columns = f"repeat(auto-fit, minmax(min(100%, max({narrowest}px, 40%)), 1fr))"
    css = f"display: grid; grid-template-columns: var(--columns, {columns}); gap: 10px;"
    return _aligned(box(*objects, css=css, **options))


def _aligned(column: pn.Column) -> pn.Column:
    """Bokeh puts each child at the start, whatever `align-items` says."""
    column.stylesheets = [*column.stylesheets, ":host > * { align-self: auto !important; }"]
    return column


def heading(title: str, hint: str = "") -> str:
    return f'<h2>{escape(title)} <span class="muted">{escape(hint)}</span></h2>'


def method_name(method: str) -> str:
    """A method's label after a sample of its line."""
    style = style_of(method)
    dash = " ".join(map(str, style.dash)) or "none"
    line = f'<path d="M0 4H34" stroke="{style.colour}" stroke-width="3" stroke-dasharray="{dash}"/>'
    swatch = f'<svg class="swatch" viewBox="0 0 34 8" aria-hidden="true">{line}</svg>'
    return f'<span class="method">{swatch}<b>{escape(LABELS[method])}</b></span>'


def notice(text: str) -> str:
    return f'<p class="notice" role="alert">{escape(text)}</p>'


def progress(state: Waiting) -> str:
    value = "" if state.fraction is None else f' value="{state.fraction:.3f}"'
    return f'<span class="busy">{escape(state.text)} <progress{value}></progress></span>'
