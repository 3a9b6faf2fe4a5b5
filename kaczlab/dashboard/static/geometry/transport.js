// The buttons and the slider that move the cursor. Each button has a key.

import {each, fill} from "./markup.js"

const icon = (d) => `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${d}"/></svg>`
const PLAY = icon("M8 5v14l11-7z")
const PAUSE = icon("M6 5h4v14H6zM14 5h4v14h-4z")
const BUTTONS = [
  ["Home", "To the start (Home)", icon("M6 6h2v12H6zM18 6v12l-9-6z")],
  ["ArrowLeft", "One step back (←)", icon("M14 6l1.5 1.5L11 12l4.5 4.5L14 18l-6-6z")],
  ["Space", "Play or pause (Space)", PLAY],
  ["ArrowRight", "One step forward (→)", icon("M10 6L8.5 7.5 13 12l-4.5 4.5L10 18l6-6z")],
  ["End", "To the end (End)", icon("M16 6h2v12h-2zM6 6v12l9-6z")],
]
const ACTIONS = {
  Home: (player) => player.jump(0),
  ArrowLeft: (player) => player.step(-1),
  Space: (player) => player.toggle(),
  ArrowRight: (player) => player.step(1),
  End: (player) => player.jump(player.last),
}

// Returns the function that brings the controls up to date.
export function transport(element, player) {
  element.innerHTML = each(BUTTONS, ([key, name, face]) =>
    `<button value="${key}" aria-keyshortcuts="${key}" title="${name}" aria-label="${name}">${face}</button>`) +
    '<input type="range" min="0" aria-label="Step"><span class="count"></span>'
  const [play, slider, count] = ["[value=Space]", "input", ".count"].map((s) => element.querySelector(s))
  element.onclick = ({target}) => ACTIONS[target.closest("button")?.value]?.(player)
  slider.oninput = () => player.jump(slider.valueAsNumber)
  return () => {
    const step = Math.floor(player.cursor)
    fill(play, player.playing ? PAUSE : PLAY)
    play.setAttribute("aria-pressed", player.playing)
    slider.max = player.last
    slider.value = player.playing ? step : player.goal
    fill(count, `step <b>${step}</b> of ${player.last}`)
  }
}
