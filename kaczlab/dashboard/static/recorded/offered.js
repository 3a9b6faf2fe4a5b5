// Takes out of a page every control, and every value of one, that leads to no recorded state.

import {difference} from "./lookup.js"

const ANSWERED = ["lessons.go", "lessons.reset", "page.copied"] // actions that connection.js serves
const WRAPPER = ".slider, .menu, .field, .checkbox, .tick"

export const shortcutOf = (button) => button.getAttribute("aria-keyshortcuts")?.split(" ")[0]

export function keepOffered(page, state, states) {
  const ofMatrix = states.filter(({keys}) => keys.matrix === state.keys.matrix)
  const has = (changes) => {
    const pairs = Object.entries(changes).filter(([key]) => key in state.keys)
    const among = pairs.some(([key]) => key.startsWith("matrix.")) && !changes.matrix ? ofMatrix : states
    return pairs.length > 0 && among.some(({keys}) => pairs.every(([key, text]) => !difference(keys[key], text)))
  }
  for (const element of page.querySelectorAll(".needs-server")) element.remove()
  for (const plot of page.querySelectorAll("[data-tap], [data-drag]")) {
    delete plot.dataset.tap
    delete plot.dataset.drag
  }
  for (const row of page.querySelectorAll("main tr.choice")) row.classList.remove("choice")
  for (const slider of page.querySelectorAll(".try [data-stops]")) addStops(slider, ofMatrix)
  for (const control of page.querySelectorAll("main :is([data-key], [data-action])")) {
    const isOffered = control.dataset.key ? keepValues(control, has) : keepAction(control, state, has)
    if (isOffered) continue
    const isInSentence = control.nextSibling?.nodeType === Node.TEXT_NODE && control.nextSibling.data.trim()
    if (isInSentence && control.matches("button")) control.replaceWith(control.textContent)
    else (control.closest(WRAPPER) ?? control).remove()
  }
  for (const group of page.querySelectorAll(".switch")) {
    if (group.querySelectorAll("button").length < 2) group.remove()
  }
}

// A lesson can ask for values that lie between the usual stops.
function addStops(slider, states) {
  const stops = JSON.parse(slider.dataset.stops)
  const chosen = stops[slider.getAttribute("value")]
  for (const text of new Set(states.map(({keys}) => keys[slider.dataset.key]))) {
    if (Number(text) > 0 && stops.every(([other]) => difference(other, text))) stops.push([text, text])
  }
  slider.dataset.stops = JSON.stringify(stops.sort(([one], [other]) => one - other))
  slider.setAttribute("value", stops.indexOf(chosen))
}

function keepValues(control, has) {
  const isRecorded = (text) => has({[control.dataset.key]: text})
  if (control.dataset.stops) {
    const all = JSON.parse(control.dataset.stops)
    const chosen = all[control.getAttribute("value")]
    const stops = all.filter((stop) => stop === chosen || isRecorded(stop[0]))
    control.dataset.stops = JSON.stringify(stops)
    control.setAttribute("max", stops.length - 1)
    control.setAttribute("value", stops.indexOf(chosen))
    return stops.length > 1
  }
  if (control.matches("select")) {
    for (const option of control.querySelectorAll("option")) if (!isRecorded(option.value)) option.remove()
    for (const group of control.querySelectorAll("optgroup:empty")) group.remove()
    return control.options.length > 1
  }
  if (control.type === "checkbox") return isRecorded(control.value) && isRecorded(control.dataset.off)
  return control.matches("button") && isRecorded(control.value)
}

function keepAction(control, state, has) {
  const {action} = control.dataset
  const shortcut = shortcutOf(control)
  if (action === "page.set") {
    const changes = Object.fromEntries(new URLSearchParams(control.value))
    return "view" in changes ? Boolean(control.closest(".try")) : has(changes)
  }
  if (shortcut in state.moves) control.disabled = !has(state.moves[shortcut])
  return ANSWERED.includes(action) || shortcut in state.moves || (shortcut === "Space" && "ArrowRight" in state.moves)
}
