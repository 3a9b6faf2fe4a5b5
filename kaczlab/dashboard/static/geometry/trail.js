// The moving part of a picture: the walk up to the cursor, and the step that comes next.

import {stroke} from "./backdrop.js"
import {circle, diamond, each, path} from "./markup.js"
import {weightedSum} from "./sum.js"
import {across, between, distance, minus, plus, unit, upTo} from "./vectors.js"

export function trail(scene, walk, cursor, camera) {
  const {em, toScreen} = camera
  const step = Math.min(Math.floor(cursor), walk.points.length - 1)
  const points = upTo(walk.points, cursor).map(toScreen)
  const legs = each(points.slice(1), (to, i) =>
    path(walk.moves[i].weights ? "leap" : "leg", [points[i], to]))
  // Dots shrink with their steps, or the last ones would hide the solution.
  const stops = each(points.slice(1, step + 1), (at, i) => walk.moves[i].weights
    ? diamond("outer", at, 0.45 * em)
    : circle("stop", at, Math.min(0.25 * em, 1 + distance(at, points[i]) / 7)))
  const unaided = walk.unaided ? path("unaided", upTo(walk.unaided.points, cursor).map(toScreen)) : ""
  const next = walk.moves[step] ? upcoming(scene, walk, step, camera) : ""
  const rest = path("future", walk.points.slice(step).map(toScreen))
  const [arrows, labels] = weightedSum(walk, step, camera)
  return rest + unaided + shiftedLines(walk, step, camera) + next + legs + arrows + stops + circle("head", points.at(-1), 0.36 * em) + labels
}

// The lines that the steps of the latest direction have aimed at, if GMRES had shifted them.
function shiftedLines({moves}, step, camera) {
  const taken = moves.slice(0, step)
  const latest = taken.slice(taken.slice(0, -1).findLastIndex((move) => move.weights) + 1)
  const aims = new Map(latest.filter((move) => move.aim).map((move) => [move.row, move.aim]))
  return each([...aims.values()], (aim) => stroke("shifted", aim, camera))
}

function upcoming(scene, walk, step, camera) {
  const {em, toScreen} = camera
  const move = walk.moves[step]
  const [from, to] = [walk.points[step], move.to].map(toScreen)
  const ahead = path("ahead", [from, to]) + circle("ahead", to, 0.25 * em)
  if (move.row === null) return ahead
  const foot = between(walk.points[step], move.to, 1 / scene.omega)
  return stroke(move.aim ? "shifted" : "chosen", move.aim ?? scene.lines[move.row], camera) +
    rightAngle(from, toScreen(foot), 0.65 * em) + ahead
}

function rightAngle(from, foot, side) {
  if (distance(from, foot) < 2 * side) return ""
  const up = unit(minus(from, foot))
  const corner = plus(foot, up, side)
  const square = [corner, plus(corner, across(up), side), plus(foot, across(up), side)]
  return path("square", square) + path("guide", [from, foot])
}
