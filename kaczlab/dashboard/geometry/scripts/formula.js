// The step that leaves the cursor, in symbols and with its recorded numbers.

import {each, fixed, short} from "geometry/markup.js"
import {clamp, distance, dot} from "geometry/vectors.js"

const x = (index) => `<var>x</var><sub>${index}</sub>`
const alpha = (index) => `<var>α</var><sub>${index}</sub>`
const fraction = (top, bottom) =>
  `<span class="fraction"><span>${top}</span><span>${bottom}</span></span>`
const vector = (entries) =>
  `<span class="vector">${each(entries, (entry) => `<span>${entry}</span>`)}</span>`
const term = (kind, symbol, number) =>
  `<span class="term ${kind}"><span class="symbol">${symbol}</span><span>${number}</span></span>`
const sign = (symbol) => term("sign", symbol, symbol)

const SHIFTED = `From its second step on, GMRES gives the rule a basis vector in place of
  b − Ax, so the rule aims at shifted lines (dashed).`

export function formula(scene, rules, step) {
  const alone = scene.walks.length === 1
  const rows = each(scene.walks, (walk) => {
    const {label, colour} = rules[walk.rule]
    const at = Math.min(step, walk.points.length - 1)
    const [words, terms] = explain(scene, walk, at)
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
  if (!move) {
    const words = walk.solved ? "<b>Solved.</b> The point is on every line." : "<b>No step is left.</b>"
    return [words, term("result", x(step), point(from))]
  }
  const result = term("result", x(step + 1), point(move.to)) + sign("=")
  if (move.row === null) return leap(scene, walk, step, result, point)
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
  const words = `<b>Next, step ${step + 1}:</b> at a right angle ${way} line ${i}.`
  return [move.shifted ? `<b>Next, step ${step + 1}.</b> ${SHIFTED}` : words, terms]
}

function leap(scene, walk, step, result, point) {
  const outer = walk.moves.slice(0, step + 1).filter((move) => move.row === null).length
  const mix = walk.moves[step].to.map((value, axis) => value - scene.start[axis])
  const words = `<b>Next, GMRES step ${outer}:</b> each run of row steps gave a direction, a column of Z.
    The weights y make ‖b − Ax‖ least.`
  const terms = term("", x(0), point(scene.start)) + sign("+") + term("", "<var>Zy</var>", point(mix))
  return [words, result + terms]
}
