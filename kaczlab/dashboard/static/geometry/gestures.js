// What a drag means. Each gesture takes the pointer, as a point of the plane, to changes of keys.

import {across, crossing, dot, length, minus, nearestOn, unit} from "./vectors.js"

const SNAP = 7 // pixels

// To the decimal place that `grain` has, so that links and formulas stay short.
function rounded(value, grain) {
  const step = 10 ** Math.floor(Math.log10(grain))
  return tidy(Math.round(value / step) * step)
}

export const tidy = (value) => Number(value.toPrecision(12))

export const GESTURES = {
  start(scene, camera, grabbed) {
    const offset = minus(grabbed, scene.start)
    return (pointer) => {
      const p = minus(pointer, offset)
      const home = length(p) * camera.scale < SNAP
      return {start: home ? [0, 0] : p.map((value) => rounded(value, 2 / camera.scale))}
    }
  },

  // A line snaps to a crossing of two others: by hand, three would never meet again.
  slide({lines}, camera, grabbed, row) {
    const [a, b, c] = lines[row]
    const pixel = length([a, b]) / camera.scale
    const others = lines.toSpliced(row, 1)
    const crossings = others.flatMap((one, i) => others.slice(i + 1).map((two) => crossing(one, two)))
    const stops = crossings.filter(Boolean).map((p) => tidy(dot([a, b], p)))
    return (pointer) => {
      const free = c + dot([a, b], minus(pointer, grabbed))
      const snapped = stops.find((stop) => Math.abs(stop - free) < SNAP * pixel)
      return {lines: lines.with(row, [a, b, snapped ?? rounded(free, 2 * pixel)])}
    }
  },

  // A line turns about the solution, which therefore stays one. Its row keeps its length.
  turn({lines, target}, camera, _, row) {
    const line = lines[row]
    const pivot = nearestOn(line, camera.sees(target) ? target : camera.centre)
    return (pointer) => {
      const normal = unit(across(minus(pointer, pivot)))
      if (!length(normal)) return {lines}
      const size = length(line) * (dot(normal, line) < 0 ? -1 : 1)
      const [a, b] = normal.map((value) => rounded(value * size, length(line) / 200))
      return {lines: lines.with(row, [a, b, tidy(dot([a, b], pivot))])}
    }
  },
}
