// Points are [x, y]. A line is [a, b, c], for ax + by = c.

export const plus = (p, q, times = 1) => [p[0] + times * q[0], p[1] + times * q[1]]
export const minus = (p, q) => plus(p, q, -1)
export const dot = (p, q) => p[0] * q[0] + p[1] * q[1]
export const length = (p) => Math.hypot(p[0], p[1])
export const distance = (p, q) => length(minus(p, q))
export const unit = (p) => plus([0, 0], p, 1 / (length(p) || 1))
export const across = (p) => [-p[1], p[0]]
export const between = (p, q, share) => plus(p, minus(q, p), share)
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value))

export const nearestOn = (line, p) => plus(p, line, (line[2] - dot(line, p)) / dot(line, line))

export function crossing([a, b, c], [d, e, f]) {
  const determinant = a * e - b * d
  return determinant ? [(c * e - b * f) / determinant, (a * f - c * d) / determinant] : null
}

// The two ends of the line through p along d, within a rectangle; null if it passes by.
export function clip(p, d, low, high) {
  let [enters, leaves] = [-Infinity, Infinity]
  for (const axis of [0, 1]) {
    const ends = [low, high].map((corner) => (corner[axis] - p[axis]) / (d[axis] || 1e-12))
    enters = Math.max(enters, Math.min(...ends))
    leaves = Math.min(leaves, Math.max(...ends))
  }
  return enters < leaves ? [plus(p, d, enters), plus(p, d, leaves)] : null
}

// A walk as far as the cursor has come, which may be partway through a step.
export function upTo(points, cursor) {
  const whole = Math.floor(cursor)
  const passed = points.slice(0, whole + 1)
  const underway = cursor > whole && whole + 1 < points.length
  return underway ? [...passed, between(points[whole], points[whole + 1], cursor - whole)] : passed
}
