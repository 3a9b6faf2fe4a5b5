// The one cursor. It counts steps, and passes through the fractions between them as it moves.

import {clamp} from "./vectors.js"

const calm = matchMedia("(prefers-reduced-motion: reduce)")

export class Player {
  cursor = 0
  goal = 0
  last = 0
  playing = false

  // `moved` is called whenever there is something to draw, and `rested` with the step to remember.
  constructor(moved, rested) {
    Object.assign(this, {moved, rested})
  }

  // Playing starts slowly enough to follow a step, and speeds up on a long walk.
  toggle() {
    if (this.playing) return this.glide(Math.ceil(this.cursor))
    if (this.goal === this.last) this.cursor = 0
    this.head(this.last, () => 1.3 + this.cursor / 6, true)
  }

  step(by) {
    const from = this.playing ? Math[by > 0 ? "floor" : "ceil"](this.cursor) : this.goal
    this.glide(from + by)
  }

  glide(step, seconds = 0.22) {
    const speed = Math.max(1, Math.abs(step - this.cursor)) / seconds
    this.head(step, () => speed, false)
  }

  jump(step) {
    this.cursor = clamp(step, 0, this.last)
    this.glide(step)
  }

  head(step, speed, playing) {
    Object.assign(this, {goal: clamp(step, 0, this.last), speed, playing, clock: performance.now()})
    if (calm.matches && !playing) this.cursor = this.goal
    if (!playing) this.rested(this.goal === this.last ? null : this.goal)
    this.moved()
  }

  // Move on to the present moment. Returns whether the cursor has further to go.
  advance() {
    const now = performance.now()
    const stride = this.cursor === this.goal ? 0 : this.speed() * (now - this.clock) / 1000
    this.clock = now
    this.cursor = clamp(this.goal, this.cursor - stride, this.cursor + stride)
    if (this.cursor === this.goal && this.playing) this.glide(this.goal)
    return this.cursor !== this.goal
  }
}
