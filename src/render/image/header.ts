/** Learns what an image is from its header, and refuses one that is too large before anything decodes it. */
import { imageMeta } from 'image-meta'
import { LIMITS } from '../../post/limits.ts'
import { orientationOf } from './exif.ts'

export interface ImageHeader {
  type: 'png' | 'jpg' | 'webp' | 'gif' | 'svg'
  /** As it is shown, after any rotation. */
  width: number
  height: number
  /** The EXIF orientation, from 1 to 8. */
  orientation: number
}

export class UnusableImage extends Error {
  /** It is past a limit, as opposed to broken. */
  readonly tooLarge: boolean

  constructor(message: string, tooLarge = false) {
    super(message)
    this.tooLarge = tooLarge
  }
}

const TYPES = ['png', 'jpg', 'webp', 'gif', 'svg']
const SUPPORTED = 'use PNG, JPEG, WebP, GIF or SVG'

export const tooManyBytes = (limit: number): UnusableImage =>
  new UnusableImage(`it is larger than ${limit / 1024 / 1024} MB; scale it down or compress it`, true)

function readMeta(bytes: Uint8Array): ReturnType<typeof imageMeta> {
  try {
    return imageMeta(bytes)
  } catch {
    throw new UnusableImage(`it is not an image, or its header is damaged or gives no size; ${SUPPORTED}`)
  }
}

export function readImageHeader(bytes: Uint8Array, limit: number = LIMITS.imageBytes): ImageHeader {
  if (bytes.length > limit) throw tooManyBytes(limit)
  const { type = '', width, height, orientation = orientationOf(bytes, type) ?? 1 } = readMeta(bytes)
  if (!TYPES.includes(type)) throw new UnusableImage(`it is ${type.toUpperCase()}; ${SUPPORTED}`)
  if (!(width > 0 && height > 0)) throw new UnusableImage('its header gives no size')
  if (type === 'svg' && bytes.length > LIMITS.svgBytes) throw tooManyBytes(LIMITS.svgBytes)
  if (type !== 'svg' && width * height > LIMITS.imagePixels) {
    const limit = `the limit is ${LIMITS.imagePixels / 1e6} megapixels`
    throw new UnusableImage(`it is ${width}×${height} and ${limit}; scale it down, as "edgecard sync" does`, true)
  }
  const turned = orientation >= 5 && orientation <= 8
  return {
    type: type as ImageHeader['type'],
    width: turned ? height : width,
    height: turned ? width : height,
    orientation,
  }
}
