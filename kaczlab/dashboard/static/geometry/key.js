// What the marks in the pictures mean. It names only those that the scene has.

import {recorded} from "../connection.js"
import {each} from "./markup.js"

const entry = ([kind, words]) => `<span><i class="sample-${kind}"></i>${words}</span>`

export function key({walks}) {
  const gmres = walks.some((walk) => walk.unaided)
  const shifted = walks.some(({moves}) => moves.some((move) => move.aim))
  const entries = [
    ["valley", "bluer: smaller ‖b − Ax‖"],
    gmres && ["unaided", "without GMRES"],
    shifted && ["shifted", "lines shifted for z₂, z₃, …"],
  ]
  const hint = recorded || gmres ? "" : '<span class="hint-drag">Drag the start, or a line.</span>'
  return each(entries.filter(Boolean), entry) + hint
}
