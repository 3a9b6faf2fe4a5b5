// Requests and frames. One request is under way at a time, and later actions wait for its answer.

const REMINDER = 3000 // milliseconds; under load, Panel can hold back an answer until another message follows
const RETRY = 5000 // milliseconds
const MOST_ATTEMPTS = 60
const FIRST_CONNECTION = 20000 // milliseconds; if that one fails, Bokeh tells only the console

export const recorded = false // true on a static site, which has a connection of its own

const offline = document.getElementById("offline")
let channel = null
let greeted = false // whether the server has heard which frame this page shows
let last = null // the name of that frame
let number = 0
let asked = null // the actions of the request that is under way
let waiting = []
let timer

// Resolves once the frame that answers the action has arrived. Of several waiting actions with the
// same `control`, as during a drag, only the newest is sent.
export function send(action, value = "", control = null) {
  return new Promise((answered) => {
    if (control) waiting = waiting.filter((other) => other.control !== control)
    waiting.push({action, value, control, answered})
    document.getElementById("page").toggleAttribute("data-busy", true)
    ask()
  })
}

export const isSettled = () => !waiting.length && !asked?.length

// `draw` takes a frame, and may return a promise.
export function connect(first, draw) {
  last = first.name
  draw(first)
  later(() => use(null), FIRST_CONNECTION)
  addEventListener("channel", ({detail: {model, session}}) => {
    model.on("msg:custom", (frame) => receive(frame, draw))
    session.on_event("connection_lost", lose)
    use(model)
  })
}

function lose(_, event) {
  use(null)
  // Bokeh keeps the fragments of a message that was cut, and would join the next connection's to them.
  const connection = event.connection.deref()
  connection._receiver = new connection._receiver.constructor()
  // It tries again for half a minute, and then gives no `timeout`. A restart can take longer.
  if (event.timeout === null && event.attempts < MOST_ATTEMPTS) setTimeout(() => event.reconnect(), RETRY)
}

function use(model) {
  channel = model
  offline.hidden = Boolean(model)
  greeted = false
  asked = null
  ask()
}

function ask() {
  if (!channel || asked) return
  asked = waiting
  waiting = []
  const actions = asked.map(({action, value}) => [action, value])
  const greeting = greeted ? {} : {frame: last, search: location.search}
  channel.send_msg({number: ++number, actions, ...greeting})
  greeted = true
  later(remind, REMINDER)
}

function remind() {
  channel?.send_msg({number: 0, actions: []})
  later(remind, REMINDER)
}

async function receive(frame, draw) {
  last = frame.name ?? last
  if (!asked || frame.answers !== number) return draw(frame)
  for (const {answered} of asked) answered()
  asked = null
  clearTimeout(timer)
  const drawn = draw(frame)
  if (waiting.length) return ask()
  if (!document.hidden) await drawn
  if (frame.busy && !asked) later(ask, 1000 * frame.pause)
}

function later(call, milliseconds) {
  clearTimeout(timer)
  timer = setTimeout(call, milliseconds)
}
