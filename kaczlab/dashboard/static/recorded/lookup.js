// Finds the recorded state that is nearest to some keys. site/recording.py writes the states.

export const SCRIPT_KEY = "step" // Geometry's cursor: only its script reads it, so it is not recorded
const SYSTEM = ["matrix", "preset"]

const isNumber = (text) => text !== "" && Number.isFinite(Number(text))
const members = (text) => text.split(",").map((one) => (isNumber(one) ? Number(one) : one))

// 0 for two texts with one meaning, and otherwise from 0.5 to 1.
export function difference(one, other) {
  if (one === other) return 0
  if (one === undefined || other === undefined) return 1
  const share = shareApart(members(one), members(other))
  return share && 0.5 + share / 2
}

// Numbers are compared place by place, and names as sets.
function shareApart(ones, others) {
  const all = [...ones, ...others]
  if (ones.length !== others.length || all.some((one) => typeof one === "string")) {
    return all.filter((one) => !(ones.includes(one) && others.includes(one))).length / all.length
  }
  return Math.max(...ones.map((one, at) => Math.abs(one - others[at]) / (Math.abs(one) + Math.abs(others[at]) || 1)))
}

// The keys in `foremost` count before the system, and the system before all others.
export function distance({keys}, wanted, foremost = {}) {
  let sum = 0
  for (const key in keys) {
    const weight = key === SCRIPT_KEY ? 0 : key in foremost ? 1e6 : SYSTEM.includes(key) ? 100 : 1
    sum += weight * difference(keys[key], wanted[key])
  }
  return sum
}

export function nearest(candidates, wanted, foremost) {
  const distances = candidates.map((one) => distance(one, wanted, foremost))
  return candidates[distances.indexOf(Math.min(...distances))]
}

// The sections for a link's view, or for its place in the lessons.
export function sectionsAt(sections, {view, lesson = "", part = 1, guess = "auto"}) {
  const ofView = sections.filter(({query}) => query.view === view)
  if (view !== "lessons") return ofView
  const ofLesson = ofView.filter(({query}) => (query.lesson ?? "") === lesson)
  const partOf = ({query}) => Number(query.part ?? 1)
  const number = Math.min(Math.max(Math.floor(part) || 1, 1), Math.max(...ofLesson.map(partOf)))
  const ofPart = ofLesson.filter((section) => partOf(section) === number)
  return [guess === "auto" ? ofPart[0] : ofPart.at(-1)].filter(Boolean)
}

const loaded = new Map()

export function load({file}) {
  if (!loaded.has(file)) {
    const fetched = new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), {src: file, onerror: reject})
      script.onload = () => resolve(script.packed)
      document.head.append(script)
    })
    loaded.set(file, fetched.then(unpack))
    fetched.catch(() => loaded.delete(file))
  }
  return loaded.get(file)
}

function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0))
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json()
}
