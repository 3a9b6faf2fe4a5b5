// The buttons, the slider and the keys that move the cursor.

import {each, fill} from "geometry/markup.js"

const icon = (d) => `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${d}"/></svg>`
const PLAY = icon("M8 5v14l11-7z")
const PAUSE = icon("M6 5h4v14H6zM14 5h4v14h-4z")
const BUTTONS = [
  ["Home", "To the start (Home)", icon("M6 6h2v12H6zM18 6v12l-9-6z")],
  ["ArrowLeft", "One step back (←)", icon("M14 6l1.5 1.5L11 12l4.5 4.5L14 18l-6-6z")],
  [" ", "Play or pause (Space)", PLAY],
  ["ArrowRight", "One step forward (→)", icon("M10 6L8.5 7.5 13 12l-4.5 4.5L10 18l6-6z")],
  ["End", "To the end (End)", icon("M16 6h2v12h-2zM6 6v12l9-6z")],
]
const ACTIONS = {
  Home: (player) => player.jump(0),
  ArrowLeft: (player) => player.step(-1),
  " ": (player) => player.toggle(),
  ArrowRight: (player) => player.step(1),
  End: (player) => player.jump(player.last),
}

// Returns the function that brings the controls up to date.
export function transport(element, player, signal) {
  element.innerHTML = each(BUTTONS, ([key, name, face]) =>
    `<button value="${key}" title="${name}" aria-label="${name}">${face}</button>`) +
    '<input type="range" min="0" aria-label="Step"><span class="count"></span>'
  const [play, slider, count] = ['[value=" "]', "input", ".count"].map((s) => element.querySelector(s))
  element.onclick = ({target}) => ACTIONS[target.closest("button")?.value]?.(player)
  slider.oninput = () => player.jump(slider.valueAsNumber)
  listenToKeys(element, player, signal)
  return () => {
    const step = Math.floor(player.cursor)
    fill(play, player.playing ? PAUSE : PLAY)
    play.setAttribute("aria-pressed", player.playing)
    slider.max = player.last
    slider.value = player.playing ? step : player.goal
    fill(count, `step <b>${step}</b> of ${player.last}`)
  }
}

// The keys work anywhere on the page, since a lecturer does not click on the picture first. They
// stay with a field, and with whatever was reached by Tab; what was only clicked gives them up.
function listenToKeys(element, player, signal) {
  let tabbed = false
  addEventListener("pointerdown", () => { tabbed = false }, {capture: true, signal})
  addEventListener("keydown", (event) => {
    tabbed ||= event.key === "Tab"
    const action = ACTIONS[event.key]
    if (!action || event.altKey || event.ctrlKey || event.metaKey || !element.offsetWidth) return
    const [focus] = event.composedPath()
    const field = focus.matches?.("input:not([type=checkbox], [type=range]), textarea, select")
    const clickedHere = !tabbed && element.parentElement.contains(focus)
    const arrows = focus.matches?.("[type=range]") ? !clickedHere : tabbed && focus.matches?.("[role=tab]")
    if (field || (event.key === " " ? tabbed && focus.matches?.("button, input") : arrows)) return
    event.preventDefault()
    event.stopPropagation()
    action(player)
  }, {capture: true, signal})
}
