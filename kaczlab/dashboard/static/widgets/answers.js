// The answer sheet: how many questions the reader has guessed at, and a file of them to hand in.

import {change, sheet} from "../guesses.js"
import {saveBlob} from "../shell.js"

const LAYOUT = `
  <h3>Your answer sheet</h3>
  <p role="status"></p>
  <div class="inline">
    <input type="text" aria-label="Your name" placeholder="Your name" autocomplete="name">
    <button class="filled" value="save">Save the answer sheet</button>
    <button class="text" value="clear">Forget my guesses</button>
  </div>`

export default class Answers {
  constructor(element) {
    this.element = element
    element.innerHTML = LAYOUT
    const name = element.querySelector("input")
    name.value = sheet().name
    name.oninput = () => change({name: name.value})
    element.querySelector("[value=save]").onclick = () => saveBlob("kaczlab-answers.txt", new Blob([this.text()]))
    element.querySelector("[value=clear]").onclick = () => {
      if (confirm("Forget all your guesses?")) change({choices: {}})
      this.update(this)
    }
  }

  update({questions}) {
    this.questions = questions
    const {guessed, summary} = this.count()
    this.element.querySelector("p").textContent = guessed
      ? summary
      : "This browser keeps your first guess at each question, for a sheet that you can hand in."
    this.element.querySelector(".inline").hidden = !guessed
  }

  count() {
    const {choices} = sheet()
    const guessed = this.questions.filter(({id}) => id in choices)
    const right = guessed.filter(({id, answer}) => choices[id] === answer)
    const summary = `Answered: ${guessed.length} of ${this.questions.length}. Right at the first guess: ${right.length}.`
    return {guessed: guessed.length, summary}
  }

  text() {
    const {name, choices} = sheet()
    const entries = this.questions.map(({id, place, lesson, question, choices: texts, answer}) => {
      const mark = answer === null ? "" : choices[id] === answer ? " (right)" : " (wrong)"
      const guess = id in choices ? `Guess: ${texts[choices[id] - 1]}${mark}` : "No guess"
      return `${place} ${lesson}\n${question}\n${guess}\n`
    })
    const date = new Date().toISOString().slice(0, 10)
    return [`Kaczlab answer sheet\nName: ${name}\nDate: ${date}\n${this.count().summary}\n`, ...entries].join("\n")
  }
}
