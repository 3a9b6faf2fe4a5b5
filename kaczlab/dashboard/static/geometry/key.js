// What the marks in the pictures mean. It names only those that the scene has.

import {recorded} from "../connection.js"
import {each} from "./markup.js"

const entry = ([kind, words]) => `<span><i class="sample-${kind}"></i>${words}</span>`

export function key({walks}) {
  const gmres = walks.some((walk) => walk.unaided)
  const shifted = walks.some(({moves}) => moves.some((move) => move.aim))
  const entries = [
    ["valley", "darker: smaller ‖b − Ax‖"],
    gmres && ["unaided", "without GMRES"],
    shifted && ["shifted", "a line shifted by GMRES, to solve for its next v and not for b"],
  ]
  const hint = recorded || gmres ? "" : '<span class="hint-drag">Drag the start, or a line.</span>'
  return each(entries.filter(Boolean), entry) + hint
}
