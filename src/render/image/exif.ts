/** The EXIF orientation of a PNG or a WebP. image-meta reads only that of a JPEG. */

const ORIENTATION_TAG = 0x0112

/** Both formats are a signature and then chunks, each with a name and a length. */
function exifChunk(file: Buffer, isPng: boolean): Buffer | undefined {
  for (let at = isPng ? 8 : 12; at + 8 <= file.length; ) {
    const length = isPng ? file.readUInt32BE(at) : file.readUInt32LE(at + 4)
    const nameAt = isPng ? at + 4 : at
    const name = file.toString('latin1', nameAt, nameAt + 4)
    if (name === (isPng ? 'eXIf' : 'EXIF')) return file.subarray(at + 8, at + 8 + length)
    at += 8 + length + (isPng ? 4 : length % 2)
  }
  return undefined
}

export function orientationOf(bytes: Uint8Array, type: string): number | undefined {
  if (type !== 'png' && type !== 'webp') return undefined
  const chunk = exifChunk(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), type === 'png')
  if (!chunk) return undefined
  // Some writers keep the prefix that the data has in a JPEG.
  const start = chunk.toString('latin1', 0, 6) === 'Exif\0\0' ? 6 : 0
  const tiff = new DataView(chunk.buffer, chunk.byteOffset + start, chunk.length - start)
  try {
    const little = tiff.getUint8(0) === 0x49
    const directory = tiff.getUint32(4, little)
    for (let entry = 0; entry < tiff.getUint16(directory, little); entry++) {
      const at = directory + 2 + entry * 12
      if (tiff.getUint16(at, little) === ORIENTATION_TAG) return tiff.getUint16(at + 8, little)
    }
  } catch {
    // Metadata that is cut short does not spoil the pixels.
  }
  return undefined
}
