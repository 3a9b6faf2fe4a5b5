// Shows `content`, with its TeX typeset, and sends the value of a button that is pressed.

let typesetter

// Bokeh ships MathJax, which draws its own glyphs and so needs no network and no font. It is as
// large as the rest of Bokeh, so only a page with a lesson on it loads it.
function mathJax() {
  return typesetter ??= new Promise((resolve, reject) => {
    const {src} = document.querySelector('script[src*="/bokeh.min.js"], script[src*="/bokeh-3"]')
    const bundle = src.replace(/bokeh(?=[^/]*$)/, "bokeh-mathjax").split("?")[0]
    const onload = () => resolve(Bokeh.require("models/text/mathjax/index"))
    document.head.append(Object.assign(document.createElement("script"), {src: bundle, onload, onerror: reject}))
  })
}

async function typeset(sheet) {
  const formulas = sheet.querySelectorAll(".tex")
  if (!formulas.length) return
  const {tex2svg} = await mathJax()
  for (const formula of formulas) {
    Object.assign(formula, {role: "math", ariaLabel: formula.textContent})
    formula.replaceChildren(tex2svg(formula.textContent, {display: formula.matches("div")}))
  }
}

export function render({model, el}) {
  const follow = () => {
    const hadFocus = el.matches(":has(:focus-visible)")
    el.innerHTML = model.content
    if (hadFocus) el.querySelector(".onward, .options button")?.focus()
    typeset(el)
  }
  el.onclick = ({target}) => {
    const button = target.closest("button")
    if (button) model.send_msg(button.value)
  }
  model.on("content", follow)
  follow()
}
