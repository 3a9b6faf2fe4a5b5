// The convergence curve, drawn as far as the cursor. Dragging along it moves the cursor.

import {circle, diamond, each, em, fill, multiples, path} from "./markup.js"
import {power, roundStep, text, track, within} from "./markup.js"
import {clamp, upTo} from "./vectors.js"

const MEASURES = {residual: "‖b − Ax‖", error: "distance to ○"}
const FLOOR = 1e-9 // where a walk counts as solved

export class Curve {
  constructor(svg, rules, player) {
    Object.assign(this, {svg, rules, player})
    svg.innerHTML = "<g></g><g></g>"
    svg.onpointerdown = (event) => {
      const scrub = ([x]) => player.jump(Math.round(this.stepAt(x)))
      scrub(within(svg, event))
      track(svg, event, scrub, () => {})
    }
  }

  arrange(scene) {
    const {width, height} = this.svg.getBoundingClientRect()
    const size = em(this.svg)
    this.em = size
    const [left, right, top, bottom] = [2.9 * size, width - size, 0.7 * size, height - 2.6 * size]
    this.shown = right > left && bottom > top
    if (!this.shown) return
    const level = (value) => Math.log10(Math.max(value, FLOOR))
    const levels = scene.walks.flatMap((walk) => [...walk.sizes, ...(walk.unaided?.sizes ?? [])]).map(level)
    const high = Math.max(0, ...levels)
    const low = Math.floor(Math.min(-1, ...levels))
    const last = Math.max(1, this.player.last)
    const x = (step) => left + (right - left) * step / last
    const y = (exponent) => bottom - (bottom - top) * (exponent - low) / (high - low)
    this.stepAt = (at) => clamp(last * (at - left) / (right - left), 0, last)
    this.plot = (sizes) => sizes.map((value, step) => [x(step), y(level(value))])
    this.needle = (cursor) => path("needle", [[x(cursor), top], [x(cursor), bottom]])
    const decades = multiples(Math.ceil((high - low) * 1.8 * size / (bottom - top)), low, high)
    const steps = multiples(roundStep(Math.max(1, last * 3 * size / (right - left))), 0, last)
    fill(this.svg.firstChild,
      each(decades, (exponent) => path("grid", [[left, y(exponent)], [right, y(exponent)]]) +
        text("scale end", [left - 0.4 * size, y(exponent)], exponent ? power(exponent) : 1)) +
      each(steps, (step) => text("scale middle", [x(step), bottom + 0.9 * size], step)) +
      text("scale middle", [(left + right) / 2, bottom + 2 * size],
        `${MEASURES[scene.curve]}, from 1, against steps${scene.walks.some((walk) => walk.unaided) ? " (◆ GMRES)" : ""}`))
  }

  draw(scene, cursor) {
    if (!this.shown) return
    fill(this.svg.lastChild, this.needle(cursor) + each(scene.walks, (walk) => {
      const {colour} = this.rules[walk.rule]
      const dash = scene.walks.length > 1 ? this.rules[walk.rule].dash : [] // only to tell curves apart
      const points = upTo(this.plot(walk.sizes), cursor)
      const leaps = points.slice(1, Math.floor(cursor) + 1).filter((_, i) => walk.moves[i].weights)
      return `<g data-rule="${walk.rule}" style="--colour: ${colour}">` +
        (walk.unaided ? path("unaided", upTo(this.plot(walk.unaided.sizes), cursor)) : "") +
        path("future", this.plot(walk.sizes)) +
        path("series", points, `stroke-dasharray="${dash.map((part) => part * this.em / 10).join(" ")}"`) +
        circle("head", points.at(-1), 0.32 * this.em) +
        each(leaps, (at) => diamond("outer", at, 0.4 * this.em)) + "</g>"
    }))
  }
}
