// The page's one Panel component. It draws nothing, and hands its model to connection.js.

export function render({model, view}) {
  dispatchEvent(new CustomEvent("channel", {detail: {model, session: view.model.document}}))
}
