// The step that leaves the cursor, in symbols and with its recorded numbers.

import {each, fixed, short} from "./markup.js"
import {corners} from "./sum.js"
import {clamp, distance, dot, minus} from "./vectors.js"

const x = (index) => `<var>x</var><sup>(${index})</sup>`
const alpha = (index) => `<var>α</var><sub>${index}</sub>`
const fraction = (top, bottom) =>
  `<span class="fraction"><span>${top}</span><span>${bottom}</span></span>`
const vector = (entries) =>
  `<span class="vector">${each(entries, (entry) => `<span>${entry}</span>`)}</span>`
const term = (kind, symbol, number) =>
  `<span class="term ${kind}"><span class="symbol">${symbol}</span><span>${number}</span></span>`
const sign = (symbol) => term("sign", symbol, symbol)

const SHIFTED = "shifted (dashed): GMRES has put its next basis vector in place of b&nbsp;−&nbsp;Ax."

export function formula(scene, rules, step) {
  const alone = scene.walks.length === 1
  const rows = each(scene.walks, (walk) => {
    const {label, colour} = rules[walk.rule]
    // A walk that has ended keeps its last step on show.
    const at = Math.max(0, Math.min(step, walk.moves.length - 1))
    const [deed, terms] = explain(scene, walk, at)
    const ended = step >= walk.moves.length
    const when = !ended ? "Next, step" : walk.solved ? "Solved by step" : "Ended with step"
    const words = walk.moves.length ? `<b>${when} ${at + 1}:</b> ${deed}` : deed
    return `<div class="equation" data-rule="${walk.rule}" style="--colour: ${colour}">
      ${alone ? `<p>${words}</p>` : `<b class="rule">${label}</b>`}
      <div class="terms">${terms}</div></div>`
  })
  return `<div class="${alone ? "alone" : "several"}">${rows}</div>`
}

function explain(scene, walk, step) {
  const [from, move] = [walk.points[step], walk.moves[step]]
  // As many places as it takes to see this step.
  const moved = move ? distance(from, move.to) : 0
  const places = moved > 1e-12 ? clamp(1 - Math.floor(Math.log10(moved)), 2, 6) : 2
  const point = (p) => vector(p.map((value) => fixed(value, places)))
  const idle = scene.preparing ? "The steps appear in a moment." : walk.solved ? "The start is on every line already." : "It finds no step to take."
  if (!move) return [idle, term("result", x(0), point(from))]
  const result = term("result", x(step + 1), point(move.to)) + sign("=")
  if (move.weights) return leap(move, scene.start, result, point)
  if (move.row === null) {
    const terms = term("", x(step), point(from)) + sign("+") + term("", "step", point(minus(move.to, from)))
    return [`a step that is not one projection${move.shifted ? ", for GMRES’s next v" : ""}.`, result + terms]
  }
  const [a, b] = scene.lines[move.row]
  const i = move.row + 1
  const residual = move.shifted
    ? `<var>s</var><sub>${i}</sub>` : `<var>b</var><sub>${i}</sub> − ${alpha(i)} · ${x(step)}`
  const terms = result + term("", x(step), point(from)) + sign("+") +
    term("omega", "<var>ω</var>", short(scene.omega)) + term("sign", "", "·") +
    term("", fraction(residual, `‖${alpha(i)}‖<sup>2</sup>`),
      fraction(short(move.residual[move.row]), short(dot([a, b], [a, b])))) +
    term("", alpha(i), vector([a, b].map((value) => short(value))))
  const way = scene.omega === 1 ? "onto" : scene.omega < 1 ? "towards" : "across"
  return [move.shifted ? `${way} line ${i}, ${SHIFTED}` : `at a right angle ${way} line ${i}.`, terms]
}

function leap({origin, directions, weights}, start, result, point) {
  const from = distance(origin, start) < 1e-9 ? x(0) : "restart"
  const indexed = (letter, j) => `<var>${letter}</var><sub>${j + 1}</sub>`
  const product = (z, j) => sign("+") + term(`z${j}`, indexed("y", j), short(weights[j])) +
    term(`z${j}`, indexed("z", j), point(z))
  const whole = () => sign("+") + term("", "<var>Zy</var>", point(minus(corners({origin, directions, weights}).at(-1), origin)))
  const deed = directions.length > 1 ? "adds the directions, with the weights y that make" : "scales the direction by the y that makes"
  return [
    `GMRES ${deed} ‖b&nbsp;−&nbsp;Ax‖ least.`,
    result + term("", from, point(origin)) + (directions.length > 2 ? whole() : each(directions, product)),
  ]
}
