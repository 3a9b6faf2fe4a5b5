// The system and the start point as numbers to type over. The server checks what is typed.

import {tidy} from "geometry/gestures.js"
import {Link} from "geometry/link.js"
import {each, fill} from "geometry/markup.js"
import {dot} from "geometry/vectors.js"

const field = (name) => `<input type="text" autocomplete="off" aria-label="${name}">`

export function equations({model, el}) {
  const root = Object.assign(document.createElement("div"), {className: "equations"})
  const link = new Link(model)
  let scene
  const follow = () => {
    if (!model.scene) return
    scene = JSON.parse(model.scene)
    fill(root, form(scene.lines.length, model.most))
    const values = [...scene.lines.flat(), ...scene.start]
    root.querySelectorAll("input").forEach((input, i) => {
      input.value = Number(values[i].toPrecision(4))
    })
  }
  root.onchange = ({target}) => {
    const place = [...root.querySelectorAll("input")].indexOf(target)
    const typed = target.value.trim().replace("−", "-").replace(",", ".")
    const values = [...scene.lines.flat(), ...scene.start].with(place, typed)
    const inStart = place >= values.length - 2
    link.set(inStart ? {start: values.slice(-2)} : {lines: values.slice(0, -2)})
  }
  root.onclick = ({target}) => {
    if (target.name === "add") link.set({lines: [...scene.lines, another(scene)]})
    if (target.name === "remove") link.set({lines: scene.lines.toSpliced(Number(target.value), 1)})
  }
  model.on("scene", follow)
  follow()
  el.append(root)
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
