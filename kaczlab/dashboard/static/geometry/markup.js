// Numbers for a reader, and SVG as text. The server has escaped any text of a user's.

const signed = (text) => text.replace("-", "−")

export function short(value, digits = 3) {
  const size = Math.abs(value)
  if (size < 1e-13) return "0"
  if (size >= 1e-3 && size < 1e5) return signed(String(Number(value.toPrecision(digits))))
  const [mantissa, exponent] = value.toExponential(1).split("e")
  return `${signed(mantissa)}e${signed(String(Number(exponent)))}`
}

export const fixed = (value, places) =>
  Math.abs(value) >= 1e5 ? short(value) : signed((Number(value.toFixed(places)) + 0).toFixed(places))

const raised = (sign) => (sign === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign])
export const power = (exponent) => `10${[...String(exponent)].map(raised).join("")}`

export const percent = (share) => share > 0 && share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`

// The round distance between ticks that is at least `least`.
export function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least))
  return decade * [1, 2, 5, 10].find((factor) => factor * decade >= least)
}

export function multiples(step, low, high) {
  const first = Math.ceil(low / step)
  return Array.from({length: Math.floor(high / step) - first + 1}, (_, i) => (first + i) * step)
}

const pair = (p) => `${p[0].toFixed(1)} ${p[1].toFixed(1)}`

export const path = (kind, points, more = "") =>
  `<path class="${kind}" d="M${points.map(pair).join("L")}" ${more}/>`

export const circle = (kind, [x, y], radius, more = "") =>
  `<circle class="${kind}" cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${radius}" ${more}/>`

export const diamond = (kind, [x, y], r) =>
  path(kind, [[x - r, y], [x, y - r], [x + r, y], [x, y + r], [x - r, y], [x, y - r]])

export const text = (kind, [x, y], words) =>
  `<text class="${kind}" x="${x.toFixed(1)}" y="${y.toFixed(1)}">${words}</text>`

export const each = (items, draw) => items.map(draw).join("")

// Leaves the element alone if it shows this already, as it does in most frames.
export function fill(element, markup) {
  if (element.markup !== markup) element.innerHTML = element.markup = markup
}

export const em = (element) => parseFloat(getComputedStyle(element).fontSize)

// Calls `moved` with each position of a pointer that went down on `element`, then `ended`.
export function track(element, down, moved, ended) {
  const over = new AbortController()
  const on = (type, handler) => element.addEventListener(type, handler, {signal: over.signal})
  element.setPointerCapture(down.pointerId)
  on("pointermove", (event) => event.pointerId === down.pointerId && moved(within(element, event)))
  for (const type of ["pointerup", "pointercancel"]) {
    on(type, () => {
      over.abort()
      ended()
    })
  }
}

export function within(element, event) {
  const {left, top} = element.getBoundingClientRect()
  return [event.clientX - left, event.clientY - top]
}
