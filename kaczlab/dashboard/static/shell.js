// What only the browser can do: the address bar and Back, the sidebar, dialogs, files, the clipboard.

import {send} from "./connection.js"

const root = document.documentElement
const wide = matchMedia("(min-width: 900px)")
let presenting = null
let addressed = false

// Back undoes a move to another view, lesson or part, but not every move of a slider.
export function showAddress(search) {
  const place = (query) => String(["view", "lesson", "part"].map((key) => new URLSearchParams(query).get(key)))
  const moved = addressed && place(search) !== place(location.search)
  addressed = true
  if (search !== location.search) history[moved ? "pushState" : "replaceState"](null, "", search)
  if (moved) scrollTo(0, 0)
}

addEventListener("popstate", () => {
  addressed = false
  send("page.open", location.search)
})

export function showLook(frame) {
  root.classList.toggle("dark", frame.dark)
  root.classList.toggle("presenting", frame.presenting)
  if (presenting !== frame.presenting) showSidebar(wide.matches && !frame.presenting)
  presenting = frame.presenting
}

function showSidebar(open) {
  root.classList.toggle("with-sidebar", open)
  document.querySelector("[aria-controls=sidebar]")?.setAttribute("aria-expanded", open)
}

wide.onchange = () => showSidebar(wide.matches && !presenting)

export function showDialogs(page) {
  for (const dialog of page.querySelectorAll("dialog")) {
    const open = "open" in dialog.dataset
    if (open !== dialog.open) dialog[open ? "showModal" : "close"]()
    dialog.oncancel = () => send(dialog.dataset.close)
  }
}

export function saveFile({name, content}) {
  const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0))
  saveBlob(name, new Blob([bytes], {type: "application/octet-stream"}))
}

export function saveBlob(name, blob) {
  const href = URL.createObjectURL(blob)
  Object.assign(document.createElement("a"), {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60000)
}

// The clipboard API exists only on https and localhost, which a class's network is not.
function copy(button) {
  const text = button.dataset.copy ? document.querySelector(button.dataset.copy).textContent : location.href
  const area = Object.assign(document.createElement("textarea"), {value: text, className: "unseen"})
  button.after(area)
  area.select()
  const copied = document.execCommand("copy")
  area.remove()
  button.focus()
  if (!copied) return prompt("Copy this:", text)
  button.classList.add("copied")
  setTimeout(() => button.classList.remove("copied"), 1500)
}

document.addEventListener("click", ({target}) => {
  if (target.matches("dialog")) send(target.dataset.close) // outside its content
  const button = target.closest("button")
  if (!button) return
  if (button.matches("[data-copy]")) copy(button)
  if (button.matches("[aria-controls=sidebar]")) showSidebar(button.ariaExpanded !== "true")
  if (button.matches("[role=tab]") && !wide.matches) showSidebar(false)
  if (button.dataset.focus === "#sidebar") showSidebar(true)
  if (button.dataset.focus) document.querySelector(button.dataset.focus).focus({preventScroll: true})
})

// The tabs are one stop for the Tab key, and the arrow keys move along them.
document.addEventListener("keydown", ({target, key, defaultPrevented}) => {
  if (!target.matches("[role=tab]") || defaultPrevented) return
  const next = {ArrowLeft: target.previousElementSibling, ArrowRight: target.nextElementSibling}[key]
  next?.focus()
  next?.click()
})
