// One rule's picture of the plane.

import {recorded} from "../connection.js"
import {backdrop, marks, placeBadges, stroke} from "./backdrop.js"
import {Camera} from "./camera.js"
import {GESTURES} from "./gestures.js"
import {circle, each, em, fill, short, track, within} from "./markup.js"
import {trail} from "./trail.js"
import {clamp} from "./vectors.js"

const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`

function solvedBy(moves) {
  const outer = moves.filter((move) => move.weights).length
  if (!outer) return `solved in ${counted(moves.length, "step")}`
  return `solved in ${counted(outer, "GMRES step")} (${moves.length - outer} inner)`
}

export class Picture {
  constructor(name, rule, link) {
    this.link = link
    this.element = document.createElement("figure")
    this.element.className = "picture"
    this.element.dataset.rule = name
    this.element.style.setProperty("--colour", rule.colour)
    this.element.innerHTML = `
      <svg aria-hidden="true"></svg>
      <svg role="img" aria-label="The equations as lines, and the steps of ${rule.label}">
        <g></g><g></g><g class="grips"></g>
      </svg>
      <figcaption><b>${rule.label}</b> <span></span></figcaption>`
    this.back = this.element.children[0]
    this.svg = this.element.children[1]
    this.caption = this.element.querySelector("span")
    this.svg.onpointerdown = (event) => this.grab(event)
    // A finger on a grip drags it; anywhere else it scrolls the page.
    this.svg.lastElementChild.addEventListener("touchstart", (event) => event.preventDefault())
  }

  // `held` is the scene with what the pointer has changed and the solver has not seen yet.
  arrange(held, box) {
    const {width, height} = this.svg.getBoundingClientRect()
    if (!width || !height) return
    const [, front, grips] = this.svg.children
    const camera = new Camera(box, [width, height], em(this.svg))
    const badges = placeBadges(held, camera)
    Object.assign(this, {camera, scene: held})
    fill(this.back, backdrop(held, camera, badges))
    fill(front, marks(held, camera))
    if (!this.dragging && !recorded) fill(grips, this.grips(badges)) // a touch ends if its element goes
  }

  draw(scene, walk, cursor) {
    if (!this.camera) return
    const last = walk.points.length - 1
    const step = Math.min(Math.floor(cursor), last)
    fill(this.svg.children[0], trail(scene, walk, cursor, this.camera))
    for (const badge of this.back.querySelectorAll(".badge")) {
      badge.classList.toggle("next", Number(badge.dataset.row) === walk.moves[step]?.row)
    }
    const standing = `${scene.curve} ${short(walk.sizes[step], 2)}`
    fill(this.caption, walk.solved && step === last ? solvedBy(walk.moves) : standing)
  }

  grips(badges) {
    const {scene, camera} = this
    const grip = (gesture, row) => `data-gesture="${gesture}" data-row="${row}"`
    return each(scene.lines, (line, row) => stroke("", line, camera, grip("slide", row))) +
      each(badges, (at, row) => at ? circle("", at, 1.1 * camera.em, grip("turn", row)) : "") +
      circle("", camera.toScreen(scene.start), 1.5 * camera.em, grip("start", 0))
  }

  grab(event) {
    const {gesture, row} = event.target.dataset
    if (!gesture || event.button || this.dragging) return
    const {camera, link, svg} = this
    const inside = (at) => camera.toPlane(at.map((v, axis) => clamp(v, 0, camera.size[axis])))
    const changesAt = GESTURES[gesture](this.scene, camera, inside(within(svg, event)), Number(row))
    this.dragging = true
    track(svg, event, (at) => link.drag(changesAt(inside(at))), () => {
      this.dragging = false
      link.drop()
    })
  }
}
