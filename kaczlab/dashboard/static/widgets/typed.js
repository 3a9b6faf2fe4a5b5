// Stands in a form. In place of texts that would not fit through the websocket, the form then
// gives their size, for the server's notice.

export default class Typed {
  constructor(element) {
    element.closest("form").addEventListener("formdata", ({formData}) => {
      const {size} = new Blob([JSON.stringify([...formData])])
      if (size <= this.limit) return
      for (const name of [...formData.keys()]) formData.set(name, "")
      formData.set("size", size)
    })
  }

  update({limit}) {
    this.limit = limit
  }
}
