// Draws each frame that the server sends. See frames.py for what a frame holds.

import {connect, isSettled} from "./connection.js"
import {showValues} from "./controls.js"
import "./guesses.js"
import {morph} from "./morph.js"
import "./saving.js"
import {saveFile, showAddress, showDialogs, showLook} from "./shell.js"
import "./shortcuts.js"
import {drawWidgets} from "./widgets.js"

const page = document.getElementById("page")
let pieces = []
let busy = false // of the newest frame, whose widgets may be drawn before an older one's

function draw(frame) {
  if (frame.pieces) {
    pieces = frame.pieces.map((piece) => (typeof piece === "number" ? pieces[piece] : piece))
    morph(page, pieces.join(""))
    showLook(frame)
    showDialogs(page)
    frame.files.forEach(saveFile)
  }
  // While an action is on its way, the browser is ahead of the frame.
  if (frame.pieces && isSettled()) {
    showAddress(frame.search)
    showValues(page)
  }
  busy = frame.busy
  const drawn = drawWidgets(page)
  return drawn.then(() => page.toggleAttribute("data-busy", busy || !isSettled()))
}

connect(JSON.parse(document.getElementById("start").textContent), draw)
