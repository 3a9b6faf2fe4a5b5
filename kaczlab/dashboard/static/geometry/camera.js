// Which part of the plane is in view. A box is its [low, high] corners.

import {corners} from "./sum.js"
import {across, between, clip, distance, minus, nearestOn, unit} from "./vectors.js"

const GLIDE = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1e-9 : 350 // milliseconds

// Before a GMRES `step` the box also holds the corners of its weighted sum.
export function boxAround(scene, step) {
  const {start, target, lines} = scene
  const feet = lines.map((line) => nearestOn(line, start))
  const reach = Math.max(...feet.map((foot) => distance(foot, start))) || 1
  // Lines that are all but parallel meet far away, and GMRES can leap: neither sets the scale.
  const aim = distance(target, start) < 30 * reach ? [target] : []
  const far = 2 * Math.max(reach, ...aim.map((p) => distance(p, start)))
  const visited = scene.walks.flatMap((walk) => walk.points)
  const sums = scene.walks.flatMap(({moves}) => (moves[step]?.weights ? corners(moves[step]) : []))
  const points = [
    ...visited.filter((p) => distance(p, start) <= far),
    ...sums.filter((p) => distance(p, start) <= 4 * far),
    ...aim,
    ...lines.map((line) => nearestOn(line, aim[0] ?? start)),
    ...(scene.unique ? [] : [[0, 0], scene.shortest]),
  ]
  const [low, high] = [Math.min, Math.max].map((most) =>
    [0, 1].map((axis) => most(...points.map((p) => p[axis]))))
  const margin = (scene.unique ? 0.02 : 0.22) * (distance(low, high) || 20)
  return [minus(low, [margin, margin]), minus(high, [-margin, -margin])]
}

// Glides from one box to the next, so that the eye can follow.
export class Framing {
  settled = true

  moveTo(box) {
    Object.assign(this, {from: this.box ?? box, to: box, began: performance.now(), settled: false})
  }

  advance() {
    const time = Math.min(1, (performance.now() - this.began) / GLIDE)
    this.settled = time === 1
    this.box = this.from.map((corner, i) => between(corner, this.to[i], 1 - (1 - time) ** 3))
    return this.box
  }
}

// A box on a picture of `size` pixels, with the same scale on both axes: right angles stay right.
export class Camera {
  constructor([low, high], size, em) {
    const spans = minus(high, low)
    this.size = size
    this.em = em
    this.scale = Math.min(...size.map((side, axis) => Math.max(side - 6 * em, 0.7 * side) / spans[axis]))
    this.centre = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2]
  }

  toScreen = (p) => {
    const [x, y] = minus(p, this.centre)
    return [this.size[0] / 2 + x * this.scale, this.size[1] / 2 - y * this.scale]
  }

  toPlane = ([x, y]) => [
    this.centre[0] + (x - this.size[0] / 2) / this.scale,
    this.centre[1] - (y - this.size[1] / 2) / this.scale,
  ]

  sees(p, inset = 0) {
    return this.toScreen(p).every((at, axis) => at >= inset && at <= this.size[axis] - inset)
  }

  // Where a line enters and leaves the picture, in pixels.
  ends(line, inset = 0) {
    const [dx, dy] = unit(across(line))
    const through = this.toScreen(nearestOn(line, this.centre))
    return clip(through, [dx, -dy], [inset, inset], minus(this.size, [inset, inset]))
  }
}
