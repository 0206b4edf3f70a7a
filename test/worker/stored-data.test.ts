import { env } from 'cloudflare:test'
import { expect, test } from 'vitest'
import stored from '../fixtures/stored-v1.json'
import { pixelsOf } from '../pixels.ts'
import { bytesOf, open, seen, sourceOf } from './harness.ts'

const SLUG = 'de/posts/größe'
const { formatVersion, ...POST } = JSON.parse(stored.kv[`post:${SLUG}`])
const UPLOAD = stored.r2[POST.thumbnail]

test('what version 1 stored opens whole', async () => {
  for (const [key, value] of Object.entries(stored.kv)) await env.POSTS.put(key, value)
  await env.CARDS.put(POST.thumbnail, Buffer.from(UPLOAD.base64, 'base64'), { customMetadata: UPLOAD.customMetadata })
  const worker = open()
  const { post, warnings } = await worker.inspect(SLUG)
  expect([post, warnings]).toEqual([POST, []])
  expect(pixelsOf(await bytesOf(worker.get(`/og/${SLUG}.png`))).at(1000, 200)).toEqual([255, 0, 255])
  expect((await worker.inspect('minimal')).post).toEqual({ slug: 'minimal', title: 'Put there by wrangler' })
})

test('what is stored today is version 1', async () => {
  const worker = open()
  await worker.put(POST)
  expect(await env.POSTS.get(`post:${SLUG}`)).toBe(stored.kv[`post:${SLUG}`])
  expect(await worker.upload(Buffer.from(UPLOAD.base64, 'base64'))).toBe(POST.thumbnail)
  const object = await env.CARDS.get(POST.thumbnail)
  expect({ base64: (await bytesOf(object)).toString('base64'), customMetadata: object.customMetadata }).toEqual(UPLOAD)
})

test('a record of a later version is refused by name, and not misread', async () => {
  await env.POSTS.put('post:p', JSON.stringify({ formatVersion: formatVersion + 1, title: 'T' }))
  expect(await sourceOf(open().get('/og/p.png'))).toBe('fallback')
  expect(seen.faults[0].cause).toContain('Upgrade edgecard')
})

test('a record with one bad field still gives its card', async () => {
  await env.POSTS.put('post:p', JSON.stringify({ title: 'T', date: 'yesterday' }))
  expect(await open().inspect('p')).toMatchObject({
    post: { title: 'T' },
    warnings: [expect.stringContaining('date must be')],
  })
})
