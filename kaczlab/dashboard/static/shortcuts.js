// A key presses the button that names it in aria-keyshortcuts. That works anywhere on the page, since
// a lecturer does not click on the picture first. The keys stay with a text field, and with a control
// that was reached by Tab; one that was only clicked gives them up.

let tabbed = false

function keepsKey(focus, key) {
  if (focus.closest("input:not([type=checkbox], [type=range]), textarea, select, dialog")) return true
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
    const buttons = document.querySelectorAll(`[aria-keyshortcuts~="${CSS.escape(key)}"]`)
    const button = [...buttons].find((one) => one.offsetWidth)
    if (!button || keepsKey(event.target, key)) return
    event.preventDefault()
    button.click()
  },
  {capture: true},
)
