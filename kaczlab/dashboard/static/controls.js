// Reports what the visitor does to the controls of ui/controls.py, and shows their values.

import {send} from "./connection.js"
import "./playback.js"

const CONTROL = "[data-key], [data-action]"
const editing = new WeakSet() // in the visitor's hand, so that a frame must not set its value

function report(control, value) {
  const {key, action, live} = control.dataset
  const replaces = live === undefined ? null : control
  if (key) send("page.set", String(new URLSearchParams({[key]: value})), replaces)
  else send(action, value, replaces)
}

const stopOf = (slider) => JSON.parse(slider.dataset.stops)[slider.value]

function textOf(control) {
  if (control.type === "checkbox") return control.checked ? control.value : control.dataset.off
  return control.dataset.stops ? stopOf(control)[0] : control.value.trim()
}

function showSlider(slider) {
  const {standby} = editing.has(slider) ? {} : slider.dataset
  const text = standby ?? stopOf(slider)[1]
  const shown = slider.parentElement.querySelector("b").firstChild
  if (shown.nodeValue !== text) shown.nodeValue = text
  slider.ariaValueText = text
  slider.classList.toggle("standby", Boolean(standby))
  slider.style.setProperty("--share", `${(100 * slider.value) / (Number(slider.max) || 1)}%`)
}

// Sets each control to the server's value. That also puts back one whose value was refused.
export function showValues(root) {
  for (const control of root.querySelectorAll(`:is(input, select):is(${CONTROL})`)) {
    if (editing.has(control)) {
      // keeps the visitor's value
    } else if (control.type === "checkbox") {
      control.checked = control.defaultChecked
    } else {
      const value = control.defaultValue ?? control.querySelector("[selected]")?.value ?? ""
      if (control.value !== value) control.value = value
    }
    if (control.dataset.stops) showSlider(control)
  }
}

function on(type, selector, handler) {
  document.addEventListener(type, (event) => {
    const control = event.target.closest?.(selector)
    if (control) handler(control, event)
  })
}

on("click", `button:is(${CONTROL})`, (button) => report(button, button.value))

on("click", "tr.choice", (row, {target}) => {
  if (!target.closest("button")) row.querySelector("button").click()
})

on("input", `input:is(${CONTROL})`, (control) => {
  editing.add(control)
  if (control.dataset.stops) showSlider(control)
  if ("live" in control.dataset) report(control, textOf(control))
})

on("change", `:is(input, select):is(${CONTROL})`, (control) => {
  editing.delete(control)
  if (control.dataset.stops) showSlider(control)
  report(control, textOf(control))
})

// A list in the view that was used with the mouse hands the arrow keys back to the shortcuts.
on("pointerdown", "main select", (list) => list.addEventListener("change", () => list.blur(), {once: true}))

// A slider that is dragged back to where it began, or a text that is left as it was, has no change.
on("pointerup", "[data-stops]", (slider) => editing.delete(slider))
on("focusout", "input", (control) => editing.delete(control))

on("submit", "form[data-action]", (form, event) => {
  event.preventDefault()
  send(form.dataset.action, Object.fromEntries(new FormData(form)))
})
