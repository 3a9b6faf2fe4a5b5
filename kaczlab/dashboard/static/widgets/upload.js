// Takes a file by a click or a drop, and sends it in pieces that fit through the websocket.

import {send} from "../connection.js"

const PIECE = 4e6 // bytes

export default class Upload {
  constructor(element) {
    element.innerHTML = '<span></span><input type="file">'
    this.caption = element.firstChild
    this.input = element.lastChild
    this.input.onchange = () => this.input.files[0] && this.upload(this.input.files[0])
  }

  update(data) {
    this.data = data
    if (!this.input.disabled) this.caption.textContent = data.prompt
  }

  // Of a file that is too large only the name and the size are sent, for the server's notice.
  async upload(file) {
    const {name, size} = file
    const end = size > this.data.limit ? 0 : size
    this.input.disabled = true
    try {
      for (let start = 0; start === 0 || start < end; start += PIECE) {
        const data = await file.slice(start, Math.min(start + PIECE, end)).arrayBuffer()
        this.caption.textContent = `${Math.round((100 * start) / (size || 1))} % sent`
        await send(this.data.action, {name, size, start, data})
      }
    } finally {
      Object.assign(this.input, {disabled: false, value: ""})
      this.update(this.data)
    }
  }
}
