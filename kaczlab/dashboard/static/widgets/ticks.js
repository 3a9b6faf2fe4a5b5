// Where the ticks of an axis stand, and how they are written.

const isPowerOfTen = (value) => Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-9

export const power = (exponent) =>
  `10${[...String(exponent)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("")}`

export function logarithmic({start, end}, most = 7.5) {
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

// 10⁻⁶, if all ticks are such powers.
export function powerOfTen(tick, ticks) {
  if (ticks.every(isPowerOfTen)) return tick === 1 ? "1" : power(Math.round(Math.log10(tick)))
  const rounded = Number(tick.toPrecision(3))
  return rounded < 1e-3 ? rounded.toExponential() : short(rounded)
}

// 250k and 1.5M.
export function short(tick) {
  const units = {T: 1e12, G: 1e9, M: 1e6, k: 1e3}
  const [unit, size] = Object.entries(units).find(([, least]) => Math.abs(tick) >= least) ?? ["", 1]
  return (Number((tick / size).toPrecision(6)) + unit).replace(/^-/, "−")
}
