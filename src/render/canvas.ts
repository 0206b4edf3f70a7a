import type { Rect, Rgba } from './scene.ts'

/** Divides by 255 and rounds, for products of two bytes. */
const by255 = (value: number): number => (value + 128 + ((value + 128) >> 8)) >> 8

/** Opaque RGB pixels, laid out as PNG scanlines (a filter byte, then the row) so that encoding needs no copy. */
export class Canvas {
  readonly width: number
  readonly height: number
  readonly stride: number
  readonly rows: Uint8Array

  constructor(width: number, height: number) {
    this.width = width
    this.height = height
    this.stride = 1 + width * 3
    this.rows = new Uint8Array(this.stride * height)
  }

  /** Paints it white. */
  clear(): void {
    this.rows.fill(255)
    for (let y = 0; y < this.height; y++) this.rows[y * this.stride] = 0
  }

  /** Lays premultiplied RGBA pixels over the canvas. */
  draw(pixels: Uint8Array, box: Rect): void {
    const { rows } = this
    const { left, top, right, bottom } = this.#clip(box)
    for (let y = top; y < bottom; y++) {
      let from = ((y - box.y) * box.width + left - box.x) * 4
      let to = y * this.stride + 1 + left * 3
      for (let x = left; x < right; x++, from += 4, to += 3) {
        const rest = 255 - (pixels[from + 3] as number)
        if (rest === 255) continue
        if (rest === 0) {
          rows[to] = pixels[from] as number
          rows[to + 1] = pixels[from + 1] as number
          rows[to + 2] = pixels[from + 2] as number
        } else {
          rows[to] = (pixels[from] as number) + by255((rows[to] as number) * rest)
          rows[to + 1] = (pixels[from + 1] as number) + by255((rows[to + 1] as number) * rest)
          rows[to + 2] = (pixels[from + 2] as number) + by255((rows[to + 2] as number) * rest)
        }
      }
    }
  }

  /** Fills a shape, given as one byte of coverage a pixel, with a colour. */
  stamp(mask: Uint8Array, box: Rect, [red, green, blue, opacity]: Rgba): void {
    const { rows } = this
    const { left, top, right, bottom } = this.#clip(box)
    for (let y = top; y < bottom; y++) {
      let from = (y - box.y) * box.width + left - box.x
      let to = y * this.stride + 1 + left * 3
      for (let x = left; x < right; x++, from++, to += 3) {
        const coverage = mask[from] as number
        if (!coverage) continue
        const alpha = by255(coverage * opacity)
        const rest = 255 - alpha
        rows[to] = by255(red * alpha + (rows[to] as number) * rest)
        rows[to + 1] = by255(green * alpha + (rows[to + 1] as number) * rest)
        rows[to + 2] = by255(blue * alpha + (rows[to + 2] as number) * rest)
      }
    }
  }

  toRgba(): Uint8Array {
    const { rows } = this
    const pixels = new Uint8Array(this.width * this.height * 4).fill(255)
    for (let y = 0, to = 0; y < this.height; y++) {
      for (let from = y * this.stride + 1, end = from + this.width * 3; from < end; from += 3, to += 4) {
        pixels[to] = rows[from] as number
        pixels[to + 1] = rows[from + 1] as number
        pixels[to + 2] = rows[from + 2] as number
      }
    }
    return pixels
  }

  #clip({ x, y, width, height }: Rect): { left: number; top: number; right: number; bottom: number } {
    const [right, bottom] = [Math.min(this.width, x + width), Math.min(this.height, y + height)]
    return { left: Math.max(0, x), top: Math.max(0, y), right, bottom }
  }
}
