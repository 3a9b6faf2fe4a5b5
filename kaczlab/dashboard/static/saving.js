// Closes an open save menu of ui/saving.py: after a choice, a click elsewhere, or Escape.

const openMenu = () => document.querySelector("details.save[open]")

function close(menu) {
  if (menu.contains(document.activeElement)) menu.firstElementChild.focus()
  menu.open = false
}

document.addEventListener("click", ({target}) => {
  const menu = openMenu()
  if (menu && (!menu.contains(target) || target.closest("button"))) close(menu)
})

document.addEventListener("keydown", ({key}) => {
  if (key === "Escape" && openMenu()) close(openMenu())
})
