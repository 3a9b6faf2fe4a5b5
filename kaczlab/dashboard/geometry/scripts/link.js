// The line to the solver. During a drag one question is under way at a time, and only the newest waits.

export class Link {
  held = {} // what the pointer has changed, until the solver has answered the drop

  constructor(model, changed = () => {}) {
    Object.assign(this, {model, changed})
  }

  set(changes) {
    this.send("set", changes)
  }

  drag(changes) {
    this.held = changes
    this.dragging = this.unsent = true
    this.ask()
    this.changed()
  }

  drop() {
    if (this.dragging) this.send("drop", this.held)
    this.dragging = this.unsent = false
  }

  answered(cause) {
    if (cause !== "drag" && !this.dragging) this.held = {}
    this.waiting = false
    this.ask()
  }

  ask() {
    if (this.waiting || !this.unsent) return
    this.send("drag", this.held)
    this.waiting = true
    this.unsent = false
  }

  send(cause, changes) {
    this.model.send_msg({cause, changes: {...changes, ...(changes.lines && {lines: changes.lines.flat()})}})
  }
}
