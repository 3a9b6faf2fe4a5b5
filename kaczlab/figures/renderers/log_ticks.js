// Where the ticks of a logarithmic axis stand. Bokeh's own fail on less than two powers of ten.

export function logTicks({start, end}, most) {
  const decades = Math.log10(end / start)
  if (!(decades > 0 && decades < Infinity)) return []
  const leads = decades < 0.6 ? [1, 1.5, 2, 3, 4, 5, 6, 8] : decades < Math.min(2.5, most / 2) ? [1, 2, 5] : [1]
  const stride = Math.ceil(decades / most)
  const ticks = []
  for (let at = stride * Math.floor(Math.log10(start) / stride); 10 ** at <= end; at += stride) {
    ticks.push(...leads.map((lead) => Number(`${lead}e${at}`)))
  }
  const inside = ticks.filter((tick) => start <= tick && tick <= end)
  return inside.length > 1 ? inside : [0.1, 0.5, 0.9].map((share) => start * (end / start) ** share)
}
