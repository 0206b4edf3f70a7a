import createJpegEncoder from '#generated/engines/jpeg-encoder.js'
import createWebpEncoder from '#generated/engines/webp-encoder.js'
import type { Canvas } from './canvas.ts'

const CODECS = {
  // Full-resolution colour keeps the edges of text clean.
  jpg: {
    create: createJpegEncoder,
    options: { quality: 85, progressive: false, baseline: true, auto_subsample: false, chroma_subsample: 1 },
  },
  webp: { create: createWebpEncoder, options: { quality: 88, method: 2, low_memory: 1 } },
}

/** A codec is started for one card and then let go, so that its memory is too. */
export async function encodeLossy(canvas: Canvas, format: keyof typeof CODECS): Promise<Uint8Array> {
  const { create, options } = CODECS[format]
  const bytes = (await create())(canvas.toRgba(), canvas.width, canvas.height, options)
  if (!bytes) throw new Error(`The ${format} encoder ran out of memory. Ask for a smaller size or scale.`)
  return bytes
}
