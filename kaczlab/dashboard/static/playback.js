// The buttons of `playback` in ui/controls.py. They only move their slider, as a hand would.

const DURATION = 10000 // milliseconds, from the first stop to the last
const SLOWEST = 700 // milliseconds a stop

let playing = null // the button and the timer

function move(slider, place) {
  const before = slider.value
  slider.value = place
  if (slider.value !== before) slider.dispatchEvent(new Event("change", {bubbles: true}))
}

function pause() {
  if (!playing) return
  clearInterval(playing.timer)
  playing.button.ariaPressed = false
  playing = null
}

// It goes by the clock, so a slow connection gets fewer frames and not a longer wait.
function play(button, slider) {
  const {stops} = slider.dataset
  const last = Number(slider.max)
  const first = slider.valueAsNumber === last ? 0 : slider.valueAsNumber
  const pace = Math.min(SLOWEST, DURATION / last)
  const began = performance.now()
  function advance() {
    if (!slider.isConnected || slider.dataset.stops !== stops) return pause() // another run
    const place = first + Math.round((performance.now() - began) / pace)
    move(slider, place)
    if (place >= last) pause()
  }
  playing = {button, timer: setInterval(advance, pace)}
  button.ariaPressed = true
  advance()
}

document.addEventListener("click", ({target}) => {
  const button = target.closest?.("[data-move]")
  if (!button) return
  const slider = button.closest(".playback").querySelector("[data-stops]")
  const wasPlaying = playing?.button === button
  pause()
  const here = slider.valueAsNumber
  const places = {first: 0, previous: here - 1, next: here + 1, last: slider.max}
  if (button.dataset.move !== "play") move(slider, places[button.dataset.move])
  else if (!wasPlaying) play(button, slider)
})

document.addEventListener("input", pause)
