// Elements that a script draws, from the data of `widget` in ui/html.py. A script is run when it
// is first needed. Its default export is a class with
//   constructor(element)
//   update(data, changed)  for every frame: all the data, and the part of it that is new
//   remove()               optional: the element has left the page

import {servedChildren} from "./morph.js"

const mounted = new Map()

// Resolves when all have drawn.
export function drawWidgets(root) {
  for (const [element, mount] of mounted) {
    if (element.isConnected) continue
    mounted.delete(element)
    mount.next((widget) => widget.remove?.())
  }
  const drawn = [...root.querySelectorAll("[data-widget]")].map((element) => {
    if (!mounted.has(element)) mounted.set(element, new Mount(element))
    return mounted.get(element).update()
  })
  return Promise.all(drawn)
}

class Mount {
  texts = new Map()
  data = {}

  constructor(element) {
    this.element = element
    this.queue = import(`kaczlab/${element.dataset.widget}.js`).then((script) => {
      this.widget = new script.default(element)
    })
  }

  // Calls run one after the other, also when they are asynchronous.
  next(call) {
    this.queue = this.queue.then(() => call(this.widget)).catch(reportError)
    return this.queue
  }

  update() {
    return this.next((widget) => {
      const texts = new Map([...servedChildren(this.element)].map((one) => [one.dataset.name, one.text]))
      const fresh = [...texts].filter(([name, text]) => this.texts.get(name) !== text)
      const changed = Object.fromEntries(fresh.map(([name, text]) => [name, JSON.parse(text)]))
      this.data = Object.fromEntries([...texts.keys()].map((name) => [name, {...this.data, ...changed}[name]]))
      this.texts = texts
      return this.element.isConnected && widget.update(this.data, changed)
    })
  }
}
