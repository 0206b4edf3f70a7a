import { afterAll, beforeAll, expect, test } from 'vitest'
import { entryWith, launch } from '../local-worker.ts'
import { launchChromium } from './chromium.ts'

let worker
let browser

beforeAll(async () => {
  ;[worker, browser] = await Promise.all([launch(entryWith()), launchChromium()])
})
afterAll(() => Promise.all([worker?.stop(), browser?.close()]))

const PATIENT = { timeout: 20_000 }

async function openPreview() {
  const page = await browser.newPage()
  await page.goto(`${worker.url}/og/_/preview`)
  await page.waitForSelector('#card[src]')
  return page
}

test('typing a title changes the card to that title, and stores nothing', async () => {
  const page = await openPreview()
  const shown = () => page.getAttribute('#card', 'src')
  const cardOf = async (post) => `data:image/png;base64,${(await worker.draw(post)).toString('base64')}`
  await page.getByLabel('Title', { exact: false }).first().clear()
  await page.keyboard.type('Typed in a browser')
  const typed = await cardOf({ title: 'Typed in a browser' })
  await expect.poll(async () => (await shown()) === typed, PATIENT).toBe(true)

  await page.selectOption('[name=template]', 'poster')
  const poster = await cardOf({ title: 'Typed in a browser', template: 'poster' })
  await expect.poll(async () => (await shown()) === poster, PATIENT).toBe(true)
  expect(await page.locator('#card').evaluate((image) => image.decode().then(() => image.naturalWidth))).toBe(1200)
  expect((await worker.call('GET', 'posts')).posts).toEqual([])
})

test('warnings are shown', async () => {
  const page = await openPreview()
  await page.fill('[name=title]', 'ᚠ is a rune')
  await expect.poll(() => page.textContent('#warnings'), PATIENT).toContain('No font has ᚠ')
})

test('the gallery can be searched, and a title in it stays text', async () => {
  const title = '<img src=x onerror=alert(1)> needle'
  await worker.call('PUT', 'posts', { posts: [{ slug: 'odd', title }] })
  const page = await openPreview()
  await expect.poll(() => page.locator('#gallery button').count(), PATIENT).toBeGreaterThan(12)
  await page.fill('#search', 'needle')
  await page.locator('#gallery button').click()
  await expect.poll(() => page.textContent('#chat-title'), PATIENT).toBe(title)
  expect(await page.locator('img[src=x]').count()).toBe(0)
})
