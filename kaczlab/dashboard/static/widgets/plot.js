// Shows a Bokeh figure of ui/figures.py, and sets the properties of its models by name.

import {send} from "../connection.js"

// A canvas does not draw its text again when a font arrives.
const fonts = document.fonts.load("1em Roboto", "aω‖ℓ").catch(() => {})

// Not Bokeh's `view.ready`: once a paint overtakes a delayed one, that promise is never kept.
const painted = () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))

// Figures are built one at a time, so that the first is on screen while the others wait.
let building = fonts

// Bokeh fails if the number of patches falls while their plot changes its size. So those that have
// gone stay, with no corners.
function padded(data, before) {
  const rest = (name) => [...before[name]].slice(data.x.length).map((old) => ("xy".includes(name) ? [] : old))
  return Object.fromEntries(Object.entries(data).map(([name, column]) => [name, [...column, ...rest(name)]]))
}

export default class Plot {
  constructor(element) {
    this.element = element
    element.onpointerenter = ({pointerType}) => this.allowZoom(pointerType === "mouse")
    element.onpointerleave = ({buttons}) => buttons || this.allowZoom(false)
    element.ondblclick = () => this.plot?.reset.emit()
    element.onclick = (event) => this.report(element.dataset.tap, event)
    element.onpointerdown = element.onpointermove = (event) => {
      if (event.buttons === 1) this.report(element.dataset.drag, event, element)
    }
  }

  async update(data, changed) {
    if (changed.figure) {
      const built = building.then(() => this.build(data))
      building = built.then(painted, painted)
      return built
    }
    const {subject, ...updates} = changed
    this.set(updates)
    if (subject !== undefined) this.plot.reset.emit()
    await painted()
  }

  async build({figure, subject: _, ...updates}) {
    this.remove()
    this.document = Bokeh.require("document").Document.from_json(figure)
    this.element.bokeh = this.document
    this.plot = this.document.roots()[0]
    this.set(updates)
    this.views = await Bokeh.embed.add_document_standalone(this.document, this.element)
    this.view = this.views.get_one(this.plot)
    this.plot.properties.inner_width.change.connect(() => this.showWhatFits())
    this.showWhatFits()
    this.allowZoom(this.zooms)
  }

  set(updates) {
    const events = Object.entries(updates).flatMap(([name, values]) => {
      const model = this.document.get_model_by_name(name)
      const changes = Object.entries(name === "areas" ? {data: padded(values.data, model.data)} : values)
      return changes.map(([attr, value]) => ({kind: "ModelChanged", model: model.ref(), attr, new: value}))
    })
    if (events.length) this.document.apply_json_patch({events})
  }

  showWhatFits() {
    for (const renderer of this.plot.renderers) {
      const [tag, width] = renderer.tags
      if (tag === "least width") renderer.visible = this.view.frame.bbox.width > width
    }
  }

  // An active drag tool takes all touches, so that a swipe would not scroll the page.
  allowZoom(allowed) {
    this.zooms = Boolean(allowed)
    const tool = this.plot?.toolbar.tools.find((one) => one.type === "BoxZoomTool")
    if (tool) tool.active = this.zooms
  }

  report(action, {clientX, clientY}, control) {
    if (!action || !this.view) return
    const {left, top} = this.view.canvas_view.el.getBoundingClientRect()
    const {x_scale, y_scale} = this.view.frame
    send(action, `${x_scale.invert(clientX - left)} ${y_scale.invert(clientY - top)}`, control)
  }

  remove() {
    if (!this.document) return
    this.views?.clear()
    Bokeh.documents.splice(Bokeh.documents.indexOf(this.document), 1)
    this.document = this.views = this.view = null
  }
}
