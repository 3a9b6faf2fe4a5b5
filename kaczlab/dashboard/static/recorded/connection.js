// Stands in for ../connection.js on a static site: it answers actions with recorded frames.

import {distance, load, nearest, SCRIPT_KEY, sectionsAt} from "./lookup.js"
import {keepOffered, shortcutOf} from "./offered.js"

export const recorded = true

const NOT_RECORDED = "This site has no recording of what the link asks for. The nearest one is shown."
const PLAY = "[data-action][aria-keyshortcuts~=Space]"

let site // what site/publishing.py wrote about all sections
let draw
let section
let state
let kept = {} // the keys that no state holds: the look, the guess and the script's cursor
let notice = ""
let playing = null // the timer, while the cursor moves by itself
let queue = Promise.resolve()
let waiting = 0
const newest = new Map() // for each control, the last of its waiting actions

export const isSettled = () => !waiting

export function connect(start, drawFrame) {
  site = start
  draw = drawFrame
  send("page.open", location.search)
}

export function send(action, value = "", control = null) {
  const request = {action, value}
  newest.set(control ?? request, request)
  waiting += 1
  document.getElementById("page").toggleAttribute("data-busy", true)
  queue = queue
    .then(async () => {
      try {
        if (newest.get(control ?? request) !== request) return
        newest.delete(control ?? request)
        await act(action, value)
      } finally {
        waiting -= 1
      }
      document.getElementById("offline").hidden = true
      draw(frame())
    })
    .catch((error) => {
      document.getElementById("offline").hidden = false
      reportError(error)
    })
  return queue
}

const decode = (search) => Object.fromEntries(new URLSearchParams(search))
const look = ({theme, present}) => ({theme, present})

function act(action, value) {
  const wasPlaying = playing !== null
  clearTimeout(playing)
  playing = null
  notice = ""
  if (action === "page.open") return open(decode(value))
  if (action === "page.set") return set(decode(value))
  if (action === "page.step") return playOn()
  if (action === "lessons.go") return open({...look(kept), view: "lessons", ...decode(value)})
  if (action === "lessons.reset") return enter(section.states[0], section.states[0].keys)
  const buttons = document.querySelectorAll(`[data-action="${action}"][aria-keyshortcuts]`)
  const button = [...buttons].find((one) => one.value === value)
  if (!button?.matches(PLAY)) return button && set(state.moves[shortcutOf(button)])
  if (!wasPlaying) playOn(canStep() ? "ArrowRight" : "Home")
}

async function open(link, {quietly = false} = {}) {
  const isBare = Object.keys(link).every((key) => key in look({}))
  const view = link.view ?? (isBare || link.lesson ? "lessons" : "compare")
  const found = sectionsAt(site.sections, {...link, view})
  const matrix = link.matrix ?? site.defaults.matrix
  const asLinked = {...site.defaults, ...site.parameters[matrix], ...link}
  const entry = nearest(found.length ? found : sectionsAt(site.sections, {view: "lessons"}), asLinked)
  const wanted = entry.query.lesson && link.own !== "1" ? {...entry.keys, ...link} : asLinked
  section = await load(entry)
  kept = {...look(link), guess: entry.query.guess && link.guess}
  enter(nearest(section.states, wanted), wanted)
  const asked = Object.fromEntries(Object.entries(state.keys).filter(([key]) => key in link))
  if (!found.length || (!quietly && distance({keys: asked}, link))) notice = NOT_RECORDED
}

function set({view, ...changes}) {
  if (view) {
    const isTab = !Object.keys(changes).length
    return open({...(isTab ? {} : state.keys), ...look(kept), view, ...changes}, {quietly: true})
  }
  for (const key in look({})) kept[key] = changes[key] ?? kept[key]
  const parameters = changes.matrix === state.keys.matrix ? {} : site.parameters[changes.matrix]
  const wanted = {...state.keys, [SCRIPT_KEY]: kept[SCRIPT_KEY], ...parameters, ...changes}
  // A control that was moved must show it, also where its exact value was not recorded.
  const isMoved = ({keys}) => Object.keys(changes).some((key) => key !== SCRIPT_KEY && keys[key] !== state.keys[key])
  const moved = distance(state, wanted) ? section.states.filter(isMoved) : []
  enter(moved.length ? nearest(moved, wanted, changes) : state, wanted)
}

function enter(found, wanted) {
  state = found
  kept[SCRIPT_KEY] = SCRIPT_KEY in state.keys && /^\d+$/.test(wanted[SCRIPT_KEY]) ? wanted[SCRIPT_KEY] : undefined
}

function canStep() {
  const wanted = state.moves.ArrowRight
  return Object.keys(wanted).length > 0 && section.states.some(({keys}) => !distance({keys: wanted}, keys))
}

function playOn(move = "ArrowRight") {
  set(state.moves[move])
  const seconds = document.querySelector(PLAY)?.dataset.pace ?? 1
  if (canStep()) playing = setTimeout(() => send("page.step"), 1000 * seconds)
}

function frame() {
  const dark = kept.theme === "dark"
  const presenting = ["1", "true"].includes(kept.present)
  const [told, verdict = told] = [section.verdicts[0], section.verdicts[kept.guess]]
  const html = state.frames[2 * dark + presenting].map((piece) => section.pieces[piece]).join("")
  const template = document.createElement("template")
  template.innerHTML = told ? html.replace(told, () => verdict) : html
  const page = template.content
  keepOffered(page, state, section.states)
  const cursor = page.querySelector(`script[data-name=${SCRIPT_KEY}]`)
  if (cursor) cursor.text = JSON.stringify(kept[SCRIPT_KEY] ? Number(kept[SCRIPT_KEY]) : null)
  if (playing !== null) Object.assign(page.querySelector(PLAY), {innerHTML: site.pause, ariaPressed: "true"})
  if (notice) page.querySelector("main").insertAdjacentHTML("afterbegin", `<div class="notices"><p class="notice" role="alert">${notice}</p></div>`)
  const keys = {...state.query, ...kept, theme: dark ? "dark" : undefined, present: presenting ? 1 : undefined}
  const search = new URLSearchParams(Object.entries(keys).filter(([, text]) => text !== undefined))
  const address = `?${search}`.replaceAll("%2C", ",")
  return {pieces: [template.innerHTML], search: address, dark, presenting, files: [], busy: false}
}
