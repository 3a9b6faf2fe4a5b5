// The controls that stay on screen in a presentation: the system, the rules, ω and GMRES.

import {recorded} from "../connection.js"
import {each, fill, short} from "./markup.js"

// Returns the function that shows a scene's values on them.
export function toolbar(element, {presets, rules, omegas}, link) {
  element.innerHTML = `
    <select aria-label="System" title="A system worth looking at">
      <option value="" hidden>Your own lines</option>
      ${each(Object.entries(presets), ([name, label]) => `<option value="${name}">${label}</option>`)}
    </select>
    <span class="rules" role="group" aria-label="Methods">
      ${each(Object.entries(rules), ([name, {swatch, label, choice, colour}]) => `<button value="${name}"
        title="${label} ${choice}" style="--colour: ${colour}">${swatch}</button>`)}
      <select aria-label="Show another method" ${recorded ? "hidden" : ""}>
        <option value="" hidden>More</option>
        ${each(Object.entries(rules), ([name, {label, always}]) => always ? "" : `<option value="${name}">${label}</option>`)}
      </select>
    </span>
    <label class="omega" title="How far a step goes: 1 lands on the line, more overshoots it.">
      <span>Relaxation ω = <b></b></span>
      <input type="range" min="0.05" max="1.95" step="0.05" aria-label="Relaxation ω">
    </label>
    <label class="gmres" title="Combine the row steps by flexible GMRES, as the solver does.">
      <input type="checkbox" role="switch">GMRES step
    </label>`
  const [system, more, omega, value, gmres] = ["select", ".rules select", ".omega input", ".omega b", ".gmres input"]
    .map((selector) => element.querySelector(selector))
  const buttons = [...element.querySelectorAll("button")]
  const pressed = () => buttons.filter((button) => button.getAttribute("aria-pressed") === "true")
  system.onchange = () => link.set({preset: system.value, lines: null, start: null, step: null})
  gmres.onchange = () => link.set({gmres: gmres.checked, step: null})
  more.onchange = () => link.set({rules: [...pressed().map((one) => one.value), more.value]})
  const nearest = (wanted) => omegas.toSorted((p, q) => Math.abs(p - wanted) - Math.abs(q - wanted))[0]
  omega.oninput = () => link.drag({relaxation: recorded ? nearest(omega.valueAsNumber) : omega.valueAsNumber})
  omega.onchange = omega.onpointerup = () => link.drop()
  for (const button of buttons) {
    button.onclick = () => {
      const down = pressed().includes(button)
      if (down && pressed().length === 1) return
      button.setAttribute("aria-pressed", !down)
      link.set({rules: pressed().map((one) => one.value)})
    }
  }
  return (scene) => {
    system.value = scene.preset ?? ""
    more.value = ""
    gmres.checked = scene.gmres
    omega.value = scene.relaxation ?? scene.omega
    fill(value, short(scene.relaxation ?? scene.omega))
    for (const button of buttons) {
      const shown = scene.walks.some((walk) => walk.rule === button.value)
      button.setAttribute("aria-pressed", shown)
      button.hidden = !(shown || rules[button.value].always)
    }
  }
}
