// The system and the start point as numbers to type over. The server checks what is typed.

import {tidy} from "./gestures.js"
import {Link} from "./link.js"
import {each, fill} from "./markup.js"
import {dot} from "./vectors.js"

const field = (name) => `<input type="text" autocomplete="off" aria-label="${name}">`

export default class Equations {
  link = new Link()

  constructor(element) {
    this.element = element
    element.onchange = ({target}) => this.typed(target)
    element.onclick = ({target}) => {
      const {lines} = this.scene
      if (target.name === "add") this.link.set({lines: [...lines, another(this.scene)]})
      if (target.name === "remove") this.link.set({lines: lines.toSpliced(Number(target.value), 1)})
    }
  }

  update({scene, most}, changed) {
    if (!changed.scene) return
    this.scene = scene
    fill(this.element, form(scene.lines.length, most))
    this.inputs = [...this.element.querySelectorAll("input")]
    this.values = [...scene.lines.flat(), ...scene.start]
    this.inputs.forEach((input, i) => {
      input.value = Number(this.values[i].toPrecision(4))
    })
  }

  typed(input) {
    const place = this.inputs.indexOf(input)
    const values = this.values.with(place, input.value.trim().replace("−", "-").replace(",", "."))
    const inStart = place >= values.length - 2
    this.link.set(inStart ? {start: values.slice(-2)} : {lines: values.slice(0, -2)})
  }
}

function form(count, most) {
  const rows = each([...Array(count).keys()], (row) => `<div class="entry">
    <span class="number">${row + 1}</span>
    ${field(`Equation ${row + 1}, first coefficient`)}<span>x₁ +</span>
    ${field(`Equation ${row + 1}, second coefficient`)}<span>x₂ =</span>
    ${field(`Equation ${row + 1}, right-hand side`)}
    <button name="remove" value="${row}" aria-label="Remove equation ${row + 1}"
      title="Remove" ${count > 1 ? "" : "disabled"}>×</button></div>`)
  return `<h3>Equations</h3>${rows}
    <button name="add" ${count < most ? "" : "disabled"}>+ Add an equation</button>
    <h3>Start</h3>
    <div class="entry"><span>x₁ =</span>${field("Start, x₁")}<span>x₂ =</span>${field("Start, x₂")}</div>`
}

// A line through the solution, as far in direction from all the others as it can be.
function another({lines, target}) {
  const rows = [...Array(24).keys()].map((k) =>
    [Math.cos, Math.sin].map((wave) => Number(wave(k * Math.PI / 24).toFixed(2))))
  const likeness = (row) =>
    Math.max(...lines.map(([a, b]) => Math.abs(dot(row, [a, b])) / Math.hypot(a, b)))
  const [row] = rows.sort((one, two) => likeness(one) - likeness(two))
  return [...row, tidy(dot(row, target))]
}
