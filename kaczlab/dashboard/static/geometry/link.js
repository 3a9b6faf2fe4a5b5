// Sends the reader's changes of keys to the solver, which answers each with a scene.

import {isSettled, send} from "../connection.js"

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
    this.send("drag", changes, this)
    this.changed()
  }

  drop() {
    if (this.dragging) this.send("drop", this.held, this)
    this.dragging = false
  }

  answered() {
    if (!this.dragging && isSettled()) this.held = {}
  }

  send(cause, changes, control) {
    const flat = {...changes, ...(changes.lines && {lines: changes.lines.flat()})}
    send("geometry.change", {cause, changes: flat}, control)
  }
}
