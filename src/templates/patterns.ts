/** Geometric patterns, each as the SVG path of one square cell. An SVG <pattern> would paint far more slowly. */
type Cell = (x: number, y: number, side: number, odd: boolean) => string

const circle = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`

const CELLS: Record<string, Cell> = {
  stripes: (x, y, s) => `M${x} ${y}h${s / 2}v${s}h${-s / 2}z`,
  checks: (x, y, s) => `M${x} ${y}h${s / 2}v${s}h${s / 2}v${-s / 2}h${-s}z`,
  dots: (x, y, s) => circle(x + s / 4, y + s / 4, s / 5) + circle(x + s * 0.75, y + s * 0.75, s / 5),
  triangles: (x, y, s) => `M${x} ${y + s}l${s / 2} ${-s}l${s / 2} ${s}z`,
  chevrons: (x, y, s) =>
    `M${x} ${y}l${s / 2} ${s / 2}l${s / 2} ${-s / 2}v${s / 2}l${-s / 2} ${s / 2}l${-s / 2} ${-s / 2}z`,
  rings: (x, y, s) => circle(x + s / 2, y + s / 2, s * 0.44) + circle(x + s / 2, y + s / 2, s * 0.22),
  diamonds: (x, y, s) => `M${x + s / 2} ${y}l${s / 2} ${s / 2}l${-s / 2} ${s / 2}l${-s / 2} ${-s / 2}z`,
  moons: (x, y, s, odd) => `M${x} ${y + s / 2}a${s / 2} ${s / 2} 0 0 ${odd ? 0 : 1} ${s} 0z`,
  waves: (x, y, s) =>
    `M${x} ${y}q${s / 4} ${-s / 3} ${s / 2} 0t${s / 2} 0v${s / 2}q${-s / 4} ${s / 3} ${-s / 2} 0t${-s / 2} 0z`,
}

export const PATTERNS = Object.keys(CELLS)

/** A path that covers a card with a pattern, once it is turned by `angle` about the card's centre. */
export function patternPath(name: string, side: number, angle: number, width: number, height: number): string {
  const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)]
  const count = Math.ceil(Math.hypot(width, height) / 2 / side)
  let path = ''
  for (let row = -count; row <= count; row++) {
    for (let column = -count; column <= count; column++) {
      const [x, y] = [(column + 0.5) * side, (row + 0.5) * side]
      const visible = Math.abs(x * cos - y * sin) < width / 2 + side && Math.abs(x * sin + y * cos) < height / 2 + side
      if (visible) path += CELLS[name]?.(column * side, row * side, side, (row + column) % 2 !== 0)
    }
  }
  return path
}
