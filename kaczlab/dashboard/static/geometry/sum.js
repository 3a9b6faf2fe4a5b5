// What a GMRES step is made of: each direction z where its row steps led, and the weighted sum.

import {each, path, short, text} from "./markup.js"
import {across, between, clamp, distance, dot, minus, plus, unit} from "./vectors.js"

export const zName = (j) => `z${[...String(j + 1)].map((digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]).join("")}`

// The corners of the path origin, origin + y₁z₁, origin + y₁z₁ + y₂z₂, …
export function corners({origin, directions, weights}) {
  const points = [origin]
  for (const [j, z] of directions.entries()) points.push(plus(points[j], z, weights[j]))
  return points
}

// The arrows and their labels, for the GMRES step that comes next or has just been taken
// if they are in view.
export function weightedSum(walk, step, camera) {
  const at = [step, step - 1].find((i) => walk.moves[i]?.weights)
  if (at === undefined) return ["", ""]
  const move = walk.moves[at]
  if (at < step && !corners(move).every((corner) => camera.sees(corner))) return ["", ""]
  const sum = corners(move).map(camera.toScreen)
  // The row steps of each z ended where a GMRES step began.
  const ends = walk.points.filter((_, i) => i <= at && walk.moves[i]?.weights).slice(-move.weights.length)
  const parts = move.directions.flatMap((z, j) => [
    {j, kind: "weighted", from: sum[j], to: sum[j + 1], avoid: sum[(j + 2) % sum.length], name: `${short(move.weights[j])} ${zName(j)}`},
    {j, kind: "direction", from: camera.toScreen(minus(ends[j], z)), to: camera.toScreen(ends[j]), name: zName(j)},
  ])
  const group = (draw) => each(parts, (part) => `<g class="z${part.j % 2}">${draw(part, camera)}</g>`)
  return [group(arrow), group(label)]
}

function arrow({kind, from, to}, {em}) {
  const size = Math.min(0.7 * em, 0.6 * distance(from, to))
  const back = plus(to, unit(minus(from, to)), size)
  const side = across(unit(minus(to, from)))
  return path(kind, [from, back]) + path("tip", [plus(back, side, size / 2.4), to, plus(back, side, -size / 2.4)])
}

// A term is named on the outside of its triangle, and a direction above its arrow.
function label({kind, from, to, name, avoid = plus(from, [0, 1])}, {em, size}) {
  const normal = across(unit(minus(to, from)))
  const away = dot(normal, minus(avoid, from)) > 1e-6 ? -1 : 1
  const half = [0.28 * em * name.length, 0.55 * em]
  const middle = between(from, to, kind === "weighted" ? 0.6 : 0.5)
  const at = middle.map((value, axis) =>
    clamp(value + away * normal[axis] * (half[axis] + 0.6 * em), half[axis] + 4, size[axis] - half[axis] - 4))
  return text("label middle strong", at, name)
}
