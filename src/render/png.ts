/** PNG through the runtime's native zlib: https://www.w3.org/TR/png-3/ */
import { crc32, deflateSync } from 'node:zlib'
import type { Canvas } from './canvas.ts'
import type { Bitmap, Rect } from './scene.ts'

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a)
const [RGB, RGBA] = [2, 6]
const PAETH = 4

function chunk(type: string, data: Uint8Array): Uint8Array {
  const bytes = Buffer.alloc(data.length + 12)
  bytes.writeUInt32BE(data.length)
  bytes.write(type, 4, 'latin1')
  bytes.set(data, 8)
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8)
  return bytes
}

function file(width: number, height: number, colorType: number, compressed: Uint8Array): Uint8Array {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, colorType, 0, 0, 0])
  header.writeUInt32BE(width)
  header.writeUInt32BE(height, 4)
  return Buffer.concat([SIGNATURE, chunk('IHDR', header), chunk('IDAT', compressed), chunk('IEND', new Uint8Array())])
}

/** Filters a row in place, from its end, so the row above must still be unfiltered. */
function applyPaeth({ rows, stride }: Canvas, y: number): void {
  const start = y * stride + 1
  for (let at = start + stride - 2; at >= start; at--) {
    const first = at < start + 3
    const left = first ? 0 : (rows[at - 3] as number)
    const up = y ? (rows[at - stride] as number) : 0
    const corner = first || !y ? 0 : (rows[at - stride - 3] as number)
    const toLeft = Math.abs(up - corner)
    const toUp = Math.abs(left - corner)
    const toCorner = Math.abs(left + up - 2 * corner)
    rows[at] = (rows[at] as number) - (toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner)
  }
  rows[start - 1] = PAETH
}

/** Spoils the canvas. Rows that cross a photo are filtered; gradients and text are smaller left as they are. */
export function encodePng(canvas: Canvas, photos: Rect[] = []): Uint8Array {
  for (let y = canvas.height - 1; y >= 0; y--) {
    if (photos.some((photo) => y >= photo.y && y < photo.y + photo.height)) applyPaeth(canvas, y)
  }
  return file(canvas.width, canvas.height, RGB, deflateSync(canvas.rows, { level: photos.length ? 6 : 3 }))
}

/** A bitmap in the form that SVG can embed. It is decoded again at once, so it is barely compressed. */
export function pngDataUrl({ width, height, pixels }: Bitmap): string {
  const rows = new Uint8ClampedArray((1 + width * 4) * height)
  for (let from = 0, to = 0; from < pixels.length; from += 4, to += 4) {
    if (from % (width * 4) === 0) to++
    const alpha = pixels[from + 3] as number
    for (let channel = 0; channel < 3; channel++)
      rows[to + channel] = ((pixels[from + channel] as number) * 255) / alpha
    rows[to + 3] = alpha
  }
  const png = file(width, height, RGBA, deflateSync(new Uint8Array(rows.buffer), { level: 1 }))
  return `data:image/png;base64,${Buffer.from(png).toString('base64')}`
}
