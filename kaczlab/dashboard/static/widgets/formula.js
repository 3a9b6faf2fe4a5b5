// Typesets TeX.

let loading

// Bokeh ships MathJax, which draws its own glyphs and so needs no network and no font. It is as
// large as the rest of Bokeh, so only a page with a formula on it loads it.
function mathJax() {
  loading ??= new Promise((resolve, reject) => {
    const {src} = document.querySelector('script[src*="/bokeh.min.js"], script[src*="/bokeh-3"]')
    const script = document.createElement("script")
    script.src = src.replace(/bokeh(?=[^/]*$)/, "bokeh-mathjax").split("?")[0]
    script.onload = () => resolve(Bokeh.require("models/text/mathjax/index"))
    script.onerror = reject
    document.head.append(script)
  })
  return loading
}

export default class Formula {
  constructor(element) {
    this.element = element
  }

  async update({tex, display}, changed) {
    if (!changed.tex) return
    const {tex2svg} = await mathJax()
    this.element.replaceChildren(tex2svg(tex, {display}))
  }
}
