// Lays out the view, and draws every part of it from one scene and one cursor.

import {isSettled} from "../connection.js"
import {bars} from "./bars.js"
import {boxAround, Framing} from "./camera.js"
import {Curve} from "./curve.js"
import {formula} from "./formula.js"
import {key} from "./key.js"
import {Link} from "./link.js"
import {fill} from "./markup.js"
import {Picture} from "./picture.js"
import {Player} from "./player.js"
import {toolbar} from "./toolbar.js"
import {transport} from "./transport.js"

const PARTS = ["note", "bars", "formula", "curve"]
const REPLAY = 1.6 // seconds in which a new walk is drawn
const LAYOUT = `
  <div class="toolbar"></div>
  <p class="note"></p>
  <div class="plane"><div class="pictures"></div><p class="key small muted"></p></div>
  <div class="transport"></div>
  <section class="formula"></section>
  <div class="side">
    <section class="bars">
      <h2>Which row next? <span class="muted">each residual |sᵢ|</span></h2><div></div>
    </section>
    <section class="curve">
      <header><h2>Convergence</h2><span role="group" aria-label="Measure">
        <button value="residual" title="‖b − Ax‖, over its value at the start">residual</button><button
          value="error" title="The distance to the solution, over that at the start">error</button>
      </span></header>
      <svg role="img" aria-label="The convergence curve"></svg>
    </section>
  </div>`

export default class Stage {
  pictures = new Map()
  framing = new Framing()
  sum = null // the GMRES step that the view has been widened for

  constructor(element) {
    this.root = Object.assign(document.createElement("div"), {className: "stage", innerHTML: LAYOUT})
    element.append(this.root)
    this.sizes = new ResizeObserver(() => this.redraw(true))
    this.link = new Link(() => this.redraw(true))
    this.player = new Player(() => this.redraw(), (step) => this.remember(step))
    this.showCursor = transport(this.part("transport"), this.player)
    this.part("curve header").onclick = ({target}) => target.value && this.link.set({curve: target.value})
    this.sizes.observe(this.part("curve"))
  }

  // `menu` has the presets and the rules, `scene` the recorded walks, `step` where the cursor rests
  // (null is the end), and `parts` which of PARTS to show (none stands for all).
  update({menu, scene, step, parts}, changed) {
    if (changed.menu) {
      this.rules = menu.rules
      this.curve = new Curve(this.part("curve svg"), menu.rules, this.player)
      this.showControls = toolbar(this.part("toolbar"), menu, this.link)
      this.step = step
    }
    if (changed.parts) this.show(parts)
    const moved = step !== this.step && !this.unsaved && isSettled()
    if (moved) this.step = step
    if (changed.scene) this.receive(scene)
    if (moved) this.silently(() => step === null ? this.replay(true) : this.player.jump(step))
  }

  remove() {
    clearTimeout(this.unsaved)
    this.sizes.disconnect()
    this.scene = null
  }

  part(selector) {
    return this.root.querySelector(`.${selector}`)
  }

  show(parts) {
    this.root.classList.toggle("beside", parts.length > 0)
    for (const name of PARTS) this.part(name).hidden = parts.length > 0 && !parts.includes(name)
    this.part("side").hidden = this.part("bars").hidden && this.part("curve").hidden
  }

  receive(scene) {
    const {player, scene: before} = this
    this.scene = scene
    const paths = (one) => JSON.stringify(one.walks.map((walk) => walk.points))
    const fresh = !before || (scene.cause === "set" && paths(scene) !== paths(before))
    this.link.answered()
    this.placePictures()
    fill(this.part("plane .key"), key(scene))
    const box = boxAround(scene, this.sum)
    if (fresh || (scene.cause === "drop" && !this.inView(box))) this.framing.moveTo(box)
    player.last = Math.max(...scene.walks.flatMap((walk) => [walk, walk.unaided ?? walk])
      .map((walk) => walk.points.length - 1))
    if (fresh) this.replay(Boolean(before) && !before.preparing)
    else if (scene.cause !== "set") this.silently(() => player.jump(this.step ?? player.last))
    this.redraw(true)
  }

  // The first scene is shown finished. A later one that is wanted whole is drawn from its start.
  replay(animated) {
    const {player, step} = this
    this.silently(() => {
      player.jump(animated && step === null ? 0 : step ?? player.last)
      player.glide(step ?? player.last, Math.min(REPLAY, 0.5 * player.last) || 1)
    })
  }

  // A held arrow key would otherwise rewrite the URL thirty times a second.
  remember(step) {
    if (this.silent || this.scene.preparing) return
    this.step = step
    clearTimeout(this.unsaved)
    this.unsaved = setTimeout(() => {
      this.unsaved = null
      this.link.rest(step)
    }, 120)
  }

  silently(move) {
    this.silent = true
    move()
    this.silent = false
  }

  inView(box) {
    const [{camera}] = this.pictures.values()
    return box.every((corner) => camera?.sees(corner))
  }

  placePictures() {
    const names = this.scene.walks.map((walk) => walk.rule)
    if (String(names) === String([...this.pictures.keys()])) return
    for (const {element} of this.pictures.values()) this.sizes.unobserve(element)
    this.pictures = new Map(names.map((name) => [name, new Picture(name, this.rules[name], this.link)]))
    const elements = [...this.pictures.values()].map((picture) => picture.element)
    this.part("pictures").replaceChildren(...elements)
    this.root.dataset.rules = names.length
    for (const element of elements) this.sizes.observe(element)
  }

  redraw(everything = false) {
    this.stale ||= everything
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null
      if (this.scene) this.draw()
    })
  }

  draw() {
    const {scene, player, rules} = this
    if (player.advance()) this.redraw()
    this.frameSum()
    if (this.stale) this.arrange()
    if (!this.framing.settled) this.redraw(true)
    const step = Math.floor(player.cursor)
    for (const walk of scene.walks) this.pictures.get(walk.rule).draw(scene, walk, player.cursor)
    this.curve.draw(scene, player.cursor)
    // Between two steps only the drawings move.
    const state = String([scene.serial, step, player.goal, player.playing])
    if (state === this.written) return
    this.written = state
    fill(this.part("bars div"), bars(scene, rules, step))
    fill(this.part("formula"), formula(scene, rules, step))
    this.fitFormula()
    this.showCursor()
  }

  // The terms of a weighted sum can reach far beyond the walk. The view widens while one is next.
  frameSum() {
    const {scene, player} = this
    const step = player.playing ? Math.floor(player.cursor) : player.goal
    const sum = scene.walks.some(({moves}) => moves[step]?.weights) ? step : null
    if (sum === this.sum) return
    this.sum = sum
    this.framing.moveTo(boxAround(scene, sum))
    this.stale = true
  }

  arrange() {
    const held = {...this.scene, ...this.link.held}
    this.stale = false
    this.showControls(held)
    this.part("note").textContent = held.note
    for (const button of this.part("curve").querySelectorAll("button")) {
      button.setAttribute("aria-pressed", button.value === held.curve)
    }
    const box = this.framing.advance()
    for (const picture of this.pictures.values()) picture.arrange(held, box)
    this.curve.arrange(held)
    this.fitFormula()
  }

  // Its width follows from its numbers, so only a measurement can tell whether it fits.
  fitFormula() {
    const formula = this.part("formula")
    formula.style.setProperty("--fit", 1)
    const shares = [...formula.querySelectorAll(".terms")].map((terms) => terms.clientWidth / (terms.scrollWidth || 1))
    const share = Math.min(1, ...shares)
    if (share < 1) formula.style.setProperty("--fit", 0.97 * share)
  }
}
