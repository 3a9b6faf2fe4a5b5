// A tick as 10⁻⁶ (if all ticks are such powers), as 250k, or as 50 %.

export function tickText(tick, ticks, notation) {
  if (notation === "percent") return `${Number((100 * tick).toPrecision(3))} %`
  if (notation === "power") {
    const exponent = (value) => Number(Math.log10(value).toFixed(9))
    const raised = [...String(exponent(tick))].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("")
    if (ticks.map(exponent).every(Number.isInteger)) return tick === 1 ? "1" : `10${raised}`
    if (tick < 1e-3) return Number(tick.toPrecision(3)).toExponential()
  }
  const units = {T: 1e12, G: 1e9, M: 1e6, k: 1e3}
  const [unit, size] = Object.entries(units).find(([, least]) => Math.abs(tick) >= least) ?? ["", 1]
  return (Number((tick / size).toPrecision(notation === "power" ? 3 : 6)) + unit).replace(/^-/, "−")
}
