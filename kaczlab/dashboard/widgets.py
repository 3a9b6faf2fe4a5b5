"""The common controls in plain HTML, styled to match the Material page.

Each Material widget has the browser lay out every plot again as it mounts. With twenty of them,
that doubled the wait for the first curves.
"""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

import param
from panel.custom import JSComponent

WIDGETS_CSS = files("kaczlab.dashboard").joinpath("widgets.css").read_text(encoding="utf-8")

_PRELUDE = """
const make = (tag, properties = {}, ...children) => {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}
const icon = (name) => make("span", {className: "icon", ariaHidden: "true"}, name)
const help = (hint) => hint && make(
  "span", {className: "help", tabIndex: 0}, icon("info"), make("span", {role: "tooltip"}, hint))
const follow = (model, names, draw) => { names.forEach((name) => model.on(name, draw)); draw() }
"""


class Widget(JSComponent):
    label = param.String()
    description = param.String(doc="One line of help.")

    def __init__(self, **params: Any) -> None:
        super().__init__(**{"margin": 0, "stylesheets": [WIDGETS_CSS]} | params)


class Button(Widget):
    """With the variant "icon", the label is only read out."""

    icon = param.String(doc="The name of a Material icon.")
    variant = param.String("outlined", doc="outlined, contained, text or icon.")
    disabled = param.Boolean()

    _esm = (
        _PRELUDE
        + """
    export function render({model}) {
      const button = make("button", {onclick: () => model.send_msg(true)})
      follow(model, ["label", "icon", "variant", "disabled", "description"], () => {
        const {label, variant, disabled, description} = model
        Object.assign(button, {className: variant, disabled, title: description, ariaLabel: label})
        button.replaceChildren(model.icon && icon(model.icon), variant === "icon" ? "" : label)
      })
      return button
    }
    """
    )

    def __init__(self, pressed: Callable[[], object], **params: Any) -> None:
        super().__init__(**params)
        self._pressed = pressed

    def _handle_msg(self, _: object) -> None:
        self._pressed()


class Segments(Widget):
    """A row of buttons, of which one is down. `options` maps their labels to values."""

    options = param.Dict()
    value = param.String()

    _esm = (
        _PRELUDE
        + """
    export function render({model}) {
      const group = make("div", {className: "segments", role: "group"})
      follow(model, ["options"], () => group.replaceChildren(...Object.entries(model.options).map(
        ([label, value]) => make("button", {value, onclick: () => model.value = value}, label))))
      follow(model, ["options", "value"], () => {
        for (const button of group.children) button.ariaPressed = button.value === model.value
      })
      return group
    }
    """
    )


class Dial(Widget):
    """A slider over `stops`, pairs of a value and its text. `value` changes on release."""

    stops = param.List()
    value = param.Number()
    live = param.Boolean(doc="Whether `value` changes during a drag as well.")
    standby = param.String(doc="If not empty, the slider is greyed and says this for its value.")

    _esm = (
        _PRELUDE
        + """
    export function render({model}) {
      const input = make("input", {type: "range", ariaLabel: model.label}), shown = make("b")
      const show = (standby) => {
        shown.textContent = input.ariaValueText = standby || model.stops[input.value]?.[1]
        input.className = standby && "standby"
        input.style.setProperty("--share", `${100 * input.value / (input.max || 1)}%`)
      }
      input.oninput = () => { show(""); if (model.live) input.onchange() }
      input.onchange = () => model.value = model.stops[input.value][0]
      follow(model, ["stops", "value", "standby"], () => {
        input.max = model.stops.length - 1
        input.value = model.stops.findIndex(([value]) => value === model.value)
        show(model.standby)
      })
      const line = make("div", {className: "line"}, model.label, help(model.description), shown)
      return make("div", {}, line, input)
    }
    """
    )


class Check(Widget):
    value = param.Boolean()

    _esm = (
        _PRELUDE
        + """
    export function render({model}) {
      const input = make("input", {type: "checkbox", onchange: () => model.value = input.checked})
      follow(model, ["value"], () => input.checked = model.value)
      const label = make("label", {}, input, model.label)
      return make("div", {className: "line"}, label, help(model.description))
    }
    """
    )


class Menu(Widget):
    """A drop-down list. `groups` holds pairs of a heading and its (value, text) pairs."""

    groups = param.List()
    value = param.String()

    _esm = (
        _PRELUDE
        + """
    export function render({model}) {
      const select = make("select", {ariaLabel: model.label})
      select.onchange = () => model.value = select.value
      follow(model, ["groups", "value"], () => {
        select.replaceChildren(...model.groups.flatMap(([label, pairs]) => {
          const options = pairs.map(([value, text]) => new Option(text, value))
          return label ? make("optgroup", {label}, ...options) : options
        }))
        select.value = model.value
      })
      const line = make("div", {className: "line"}, model.label, help(model.description))
      return make("div", {}, line, select)
    }
    """
    )
