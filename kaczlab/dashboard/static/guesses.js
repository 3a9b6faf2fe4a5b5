// Keeps a reader's first guess at each question of the lessons, in this browser only.

const ITEM = "kaczlab-guesses"
let unstored = {} // for as long as the page is open, where the browser allows no storage

// `choices` has the number of the choice for each question's id, and `name` is the reader's.
export function sheet() {
  try {
    return {name: "", choices: {}, ...unstored, ...JSON.parse(localStorage.getItem(ITEM))}
  } catch {
    return {name: "", choices: {}, ...unstored}
  }
}

export function change(changes) {
  const changed = {...sheet(), ...changes}
  try {
    localStorage.setItem(ITEM, JSON.stringify(changed))
  } catch {
    unstored = changed
  }
}

document.addEventListener(
  "click",
  ({target}) => {
    const button = target.closest("[data-question] [data-choice]")
    if (!button) return
    const {question} = button.parentElement.dataset
    change({choices: {[question]: Number(button.dataset.choice), ...sheet().choices}})
  },
  {capture: true},
)
