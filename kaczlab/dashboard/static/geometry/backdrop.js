// What stands still in a picture while the cursor moves: the residual's valley, axes and lines.

import {circle, each, multiples, path, roundStep, short, text} from "./markup.js"
import {across, clamp, distance, length, minus, plus, unit} from "./vectors.js"

const LEVELS = 9

export function backdrop(scene, camera, badges) {
  const lines = each(scene.lines, (line, row) => stroke("line", line, camera, `data-row="${row}"`))
  const numbers = each(badges, (at, row) => at
    ? `<g class="badge" data-row="${row}">${circle("", at, 0.72 * camera.em)}${text("middle", at, row + 1)}</g>`
    : "")
  return valley(scene, camera) + axes(camera, badges) + rowSpace(scene, camera) + lines + numbers
}

export function stroke(kind, line, camera, more = "") {
  const ends = camera.ends(line, -4)
  return ends ? path(kind, ends, more) : ""
}

// Level sets of ‖b − Ax‖, at equal steps. They are ellipses, or bands if A has rank 1.
function valley({target, valley: {along, width}}, camera) {
  const [x, y] = camera.toScreen(target)
  const turn = -Math.atan2(along[1], along[0]) * 180 / Math.PI
  const widest = Math.min(...camera.size) * (0.55 + 0.75 * width)
  const levels = each([...Array(LEVELS)], (_, level) => {
    const ry = widest * (level + 0.6) / LEVELS
    return `<ellipse rx="${Math.min(ry / width, 3e4)}" ry="${ry}"/>`
  })
  return `<g class="valley" transform="translate(${x} ${y}) rotate(${turn})">${levels}</g>`
}

function axes(camera, badges) {
  const {size: [width, height], em} = camera
  const [low, high] = [camera.toPlane([0, height]), camera.toPlane([width, 0])]
  const step = roundStep(4 * em / camera.scale)
  const [x0, y0] = camera.toScreen([0, 0])
  const ticks = (axis, place) => each(multiples(step, low[axis], high[axis]), (value) => {
    const at = camera.toScreen([value, value])[axis]
    const covered = badges.some((badge) => badge && distance(badge, place(at)) < 2 * em)
    const fits = at > 2 * em && at < camera.size[axis] - 2 * em
    return fits && !covered ? text(axis ? "scale" : "scale middle", place(at), short(value, 7)) : ""
  })
  return path("axis", [[x0, 0], [x0, height]]) + path("axis", [[0, y0], [width, y0]]) +
    ticks(0, (x) => [x, height - 0.7 * em]) + ticks(1, (y) => [0.4 * em, y])
}

// With many solutions: the line of the rows' combinations, and the circle that touches the rest.
function rowSpace({unique, shortest, lines}, camera) {
  if (unique) return ""
  const origin = camera.toScreen([0, 0])
  const ends = camera.ends([...across(lines[0]), 0], 2.2 * camera.em)
  return circle("guide", origin, length(shortest) * camera.scale) +
    stroke("guide", [...across(lines[0]), 0], camera) +
    (ends ? label("muted", ends.sort((p, q) => q[1] - p[1])[0], unit([-lines[0][1], -lines[0][0]]), "row space", camera) : "")
}

// What lies on top of the walk: the answer and the start.
export function marks(scene, camera) {
  const {em, toScreen} = camera
  const [start, target, shortest] = [scene.start, scene.target, scene.shortest].map(toScreen)
  const apart = !scene.unique && distance(target, shortest) > 0.4 * em
  const name = !scene.consistent ? "least squares" : scene.unique ? "solution" : "shortest"
  const side = scene.unique ? widestGap(scene) : sideOf(scene)
  const first = toScreen(scene.walks[0].points[1] ?? scene.target)
  const away = [0, first[1] < start[1] - em ? 1 : -1]
  const answer = scene.unique ? target : shortest
  return circle("target", answer, 0.42 * em) + label("", answer, side, name, camera) +
    (apart ? circle("target", target, 0.42 * em) : "") +
    (apart && distance(target, shortest) > 4 * em ? label("", target, side, "nearest", camera) : "") +
    circle("halo", start, 1.05 * em) + circle("start", start, 0.48 * em) +
    label("strong", start, away, "start", camera)
}

function label(kind, at, direction, words, {em, size}) {
  const half = [0.27 * em * words.length, 0.5 * em]
  const centre = [0, 1].map((axis) => clamp(
    at[axis] + direction[axis] * (half[axis] + 1.1 * em), half[axis] + 4, size[axis] - half[axis] - 4))
  return text(`label middle ${kind}`, centre, words)
}

// On the screen, the direction from the solution that is farthest from every line.
function widestGap({lines}) {
  const angles = lines.map(([a, b]) => (Math.atan2(a, b) + Math.PI) % Math.PI).sort((p, q) => p - q)
  const gaps = angles.map((angle, i) => [(angles[i + 1] ?? angles[0] + Math.PI) - angle, angle])
  const [gap, from] = gaps.sort((p, q) => q[0] - p[0])[0]
  return [Math.cos(from + gap / 2), Math.sin(from + gap / 2)]
}

function sideOf({lines: [[a, b, c]]}) {
  const outward = unit(c < 0 ? [-a, b] : [a, -b])
  return unit(plus(outward, across(outward), 0.9))
}

// Each line's number sits at its end farther from the solution, or as near to it as there is room.
export function placeBadges(scene, camera) {
  const {em, toScreen} = camera
  const taken = [toScreen(scene.start)]
  const underCaption = ([x, y]) => x > camera.size[0] - 11 * em && y < 2.3 * em
  return scene.lines.map((line) => {
    const ends = camera.ends(line, 1.15 * em)
    if (!ends) return null
    const target = toScreen(scene.target)
    const [far, near] = ends.sort((p, q) => distance(q, target) - distance(p, target))
    const places = [0, 1, 2, 3, 4].map((k) => plus(far, unit(minus(near, far)), 1.7 * em * k))
    const at = places.find((p) => !underCaption(p) && taken.every((q) => distance(p, q) > 1.65 * em)) ?? far
    taken.push(at)
    return at
  })
}
