// A key presses the button that names it in aria-keyshortcuts. That works anywhere on the page, since
// a lecturer does not click on the picture first. The keys stay with a text field, and with a control
// that was reached by Tab; one that was only clicked gives them up.

// A presenter's remote control sends these keys. They act as the arrows, unless a button names them.
const FALLBACKS = {PageUp: "ArrowLeft", PageDown: "ArrowRight"}

let tabbed = false

function buttonsFor(key) {
  const buttons = document.querySelectorAll(`[aria-keyshortcuts~="${CSS.escape(key)}"]`)
  return [...buttons].filter((one) => one.offsetWidth)
}

function keepsKey(focus, key) {
  if (focus.closest("input:not([type=checkbox], [type=range]), textarea, select, dialog")) return true
  if (key in FALLBACKS) return false
  if (key === "Space") return tabbed && focus.matches("button, input, summary")
  if (focus.matches("[type=range]")) return tabbed || !focus.closest("main")
  return tabbed && focus.matches("[role=tab], .scroll")
}

addEventListener("pointerdown", () => (tabbed = false), {capture: true})

addEventListener(
  "keydown",
  (event) => {
    tabbed ||= event.key === "Tab"
    if (event.altKey || event.ctrlKey || event.metaKey) return
    const key = event.key === " " ? "Space" : `${event.shiftKey ? "Shift+" : ""}${event.key}`
    const buttons = [key, FALLBACKS[key] ?? []].flat().flatMap(buttonsFor)
    const button = buttons.find((one) => !one.disabled) ?? buttons[0]
    if (!button || keepsKey(event.target, key)) return
    event.preventDefault()
    button.click()
  },
  {capture: true},
)
