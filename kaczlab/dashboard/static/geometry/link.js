// Sends the reader's changes of keys to the solver, which answers each with a scene.

import {isSettled, recorded, send} from "../connection.js"

const spelled = (value) => (typeof value === "boolean" ? Number(value) : (value ?? "auto"))
const query = (changes) =>
  String(new URLSearchParams(Object.entries(changes).map(([key, value]) => [key, spelled(value)])))

export class Link {
  held = {} // what the pointer has changed, until the solver has answered the drop

  constructor(changed = () => {}) {
    this.changed = changed
  }

  set(changes) {
    this.send("set", changes)
  }

  drag(changes) {
    this.held = changes
    this.dragging = true
    if (!recorded) this.send("drag", changes, this)
    this.changed()
  }

  drop() {
    if (this.dragging) this.send("drop", this.held, this)
    this.dragging = false
  }

  answered() {
    if (!this.dragging && isSettled()) this.held = {}
  }

  rest(step) {
    if (recorded) this.set({step})
    else send("geometry.rest", step)
  }

  // A static site has no solver to answer, and looks the keys up instead.
  send(cause, changes, control) {
    if (recorded) return send("page.set", query(changes), control)
    const flat = {...changes, ...(changes.lines && {lines: changes.lines.flat()})}
    send("geometry.change", {cause, changes: flat}, control)
  }
}
