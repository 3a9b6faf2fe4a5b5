// Each equation's residual at the cursor, and what each rule makes of them.

import {each, percent, short} from "./markup.js"

export function bars(scene, rules, step) {
  const {walks, lines} = scene
  const moves = walks.map((walk) => walk.moves[step])
  const alone = walks.length === 1
  const colour = (i) => `style="--colour: ${rules[walks[i].rule].colour}"`
  const heads = alone ? "" : `<span></span>${each(walks, (walk, i) =>
    `<b class="rule" ${colour(i)}>${rules[walk.rule].label}</b>`)}`
  const rows = each(lines, (_, row) => `<span class="number">${row + 1}</span>` +
    each(moves, (move, i) => cell(move, row, alone, `data-rule="${walks[i].rule}" ${colour(i)}`)))
  const choices = each(walks, ({rule}) => `<p><b>${rules[rule].label}</b> ${rules[rule].choice}</p>`)
  return `<div class="table" style="--rules: ${walks.length}">${heads}${rows}</div>${key(walks, rules)}
    <div class="choices-made small muted">${choices}</div>`
}

function key(walks, rules) {
  const has = (name) => walks.some(({moves}) => moves[0]?.[name])
  const entries = [
    '<span><i class="sample-chosen"></i>taken</span>',
    has("thresholds") && '<span><i class="sample-threshold"></i>GRK’s threshold</span>',
    has("thresholds") && `<span><i class="sample-candidate" style="--colour: ${rules.grk.colour}"></i>candidate</span>`,
    has("odds") && "<span>% chance</span>",
  ]
  return has("odds") ? `<p class="key small muted">${entries.filter(Boolean).join("")}</p>` : ""
}

// A walk that has ended has no move, and no residual left to show.
function cell(move, row, withValue, attributes) {
  const sizes = move?.residual.map(Math.abs)
  const longest = move ? Math.max(...sizes, ...(move.thresholds ?? [])) || 1 : 1
  const share = (size) => `${(100 * size / longest).toFixed(1)}%`
  const [size, odds, threshold] = [sizes, move?.odds, move?.thresholds].map((all) => all?.[row])
  const chosen = move?.row === row
  const kind = chosen ? "chosen" : threshold !== undefined && odds > 0 ? "candidate" : ""
  const tick = threshold === undefined ? "" : `<i class="threshold" style="left: ${share(threshold)}"></i>`
  return `<div class="cell ${kind}" data-row="${row}" title="${short(size ?? 0)}" ${attributes}>
    <div class="track"><i class="fill" style="width: ${share(size ?? 0)}"></i>${tick}</div>
    ${withValue ? `<span class="value">${move ? short(size) : "–"}</span>` : ""}
    ${move || withValue || row ? "" : '<span class="ended small muted">ended</span>'}
    ${odds === undefined ? "" : `<span class="odds">${percent(odds)}</span>`}
  </div>`
}
