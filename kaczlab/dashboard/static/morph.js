// Changes the page into new HTML, and leaves alone what is the same as in the last frame. So the
// focus, an open fold and a half-typed text stay as they are.

const served = new WeakMap() // for each node on the page, the node that the server last sent for it

export function morph(root, html) {
  const template = document.createElement("template")
  template.innerHTML = html
  morphChildren(root, template.content)
}

// A widget draws its own content. What the server put there is its data.
export const servedChildren = (element) => served.get(element).children

function morphChildren(parent, wanted) {
  const spare = new Map()
  for (const node of parent.childNodes) {
    const key = keyOf(served.get(node) ?? node)
    spare.set(key, [...(spare.get(key) ?? []), node])
  }
  const nodes = [...wanted.childNodes].map((next) =>
    morphNode(spare.get(keyOf(next))?.shift() ?? document.importNode(next, false), next),
  )
  for (const node of [...spare.values()].flat()) node.remove()
  let place = parent.firstChild
  for (const node of nodes) {
    if (node === place) place = place.nextSibling
    else parent.insertBefore(node, place)
  }
}

function morphNode(node, next) {
  const before = served.get(node)
  if (before?.isEqualNode(next)) return node
  served.set(node, next)
  if (!(next instanceof Element)) {
    node.nodeValue = next.nodeValue
    return node
  }
  if (before) morphAttributes(node, before, next)
  if (!next.dataset.widget) morphChildren(node, next)
  return node
}

function morphAttributes(element, before, next) {
  for (const {name} of before.attributes) {
    if (!next.hasAttribute(name)) element.removeAttribute(name)
  }
  for (const {name, value} of next.attributes) {
    if (before.getAttribute(name) !== value) element.setAttribute(name, value)
  }
}

// Siblings with the same key are matched in order.
function keyOf(node) {
  if (!(node instanceof Element)) return node.nodeName
  const {key, action, widget} = node.dataset
  return [node.nodeName, node.id, node.classList[0], key, action, widget].join()
}
