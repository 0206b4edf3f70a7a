/** Finds the post of a slug that KV lacks, by reading the page itself. */
import { HeadScanner } from '../post/head-scanner.ts'
import { encodeSlug, HOME_SLUG, slugOfPath, slugProblem } from '../post/slug.ts'
import { ByteCache } from '../render/byte-cache.ts'
import { discard, readChunks } from '../runtime/body.ts'
import { TIMEOUTS, within } from '../runtime/deadline.ts'
import type { Visit } from '../runtime/visit.ts'
import type { Settings } from '../settings.ts'
import { isHtml, isPassingFailure, Origin } from './origin.ts'
import { readSitePage, type SitePage } from './page-post.ts'

const MISS_MS = 30_000
const CATCH_ALL_MS = 5 * 60_000
/** Pages that no site has. They differ at both ends, to show which part of a title repeats the path. */
const PROBES = ['a-edgecard-probe-1', 'z-edgecard-check-2']

/** What a site that answers 200 to every path says of pages that it lacks. */
interface CatchAll {
  page: SitePage
  matches(title: string, slug: string): boolean
}

const letters = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')

function sharedLength(a: string[], b: string[]): number {
  const differs = a.findIndex((char, i) => char !== b[i])
  return differs < 0 ? a.length : differs
}

function catchAllOf(one: SitePage, other: SitePage, siteName: string): CatchAll {
  const [a, b] = [one.post.title, other.post.title]
  if (a === b) return { page: one, matches: (title) => title === a }
  const before = a.slice(0, sharedLength(a.split(''), b.split('')))
  const after = a.slice(a.length - sharedLength(a.split('').reverse(), b.split('').reverse()))
  // Digits and slashes beside the changing part may belong to it.
  const [start, end] = [before.replace(/\P{L}+$/u, ''), after.replace(/^\P{L}+/u, '')]
  const echoes = letters(a).includes('edgecardprobe')
  return {
    // Its title changes with the request, and text from a request is never drawn.
    page: { ...one, post: { slug: HOME_SLUG, title: siteName } },
    matches: (title, slug) =>
      start || end || !echoes
        ? title.startsWith(start) && title.endsWith(end)
        : letters(title).includes(letters(slug.split('/').at(-1) ?? '')),
  }
}

export class Discovery {
  readonly #settings: Settings
  readonly #misses = new ByteCache<number>(1 << 19)
  #catchAll: { value?: CatchAll; site: string; until: number } | undefined

  constructor(settings: Settings) {
    this.#settings = settings
  }

  /** Undefined when there is no such page. Throws when the site cannot tell now. */
  async find(visit: Visit, slug: string, trustMisses: boolean): Promise<SitePage | undefined> {
    const site = visit.env.ORIGIN || visit.url.origin
    const key = `${site} ${slug}`
    if (trustMisses && (this.#misses.get(key) ?? 0) > Date.now()) return undefined
    const origin = new Origin(visit)
    const page = await within(TIMEOUTS.discovery, 'The site', (signal) => this.#search(origin, site, slug, signal))
    if (page) this.#misses.delete(key)
    else this.#misses.set(key, Date.now() + MISS_MS, 8)
    return page
  }

  async #search(origin: Origin, site: string, slug: string, signal: AbortSignal): Promise<SitePage | undefined> {
    if (slug === HOME_SLUG) return this.#read(origin, '/', signal)
    const path = `/${encodeSlug(slug)}`
    let standIn: SitePage | undefined
    for (const candidate of [`${path}/`, path, `${path}.html`]) {
      const page = await this.#read(origin, candidate, signal)
      if (!page) continue
      const catchAll = await this.#probe(origin, site, signal)
      // All the pages that such a site lacks share one post, and so one card.
      if (catchAll?.matches(page.post.title, slug)) standIn = catchAll.page
      else if (page.post.slug !== slug) standIn ??= page
      else return page
    }
    return standIn
  }

  async #probe(origin: Origin, site: string, signal: AbortSignal): Promise<CatchAll | undefined> {
    if (this.#catchAll?.site === site && this.#catchAll.until > Date.now()) return this.#catchAll.value
    // A site that fails on paths that it lacks does not answer 200 to them.
    const read = (path: string) => this.#read(origin, path, signal).catch(() => undefined)
    let value: CatchAll | undefined
    for (const ending of ['/', '', '.html']) {
      const one = await read(`/${PROBES[0]}${ending}`)
      const other = one && (await read(`/${PROBES[1]}${ending}`))
      if (one && other) value = catchAllOf(one, other, this.#settings.site.name)
      if (value) break
    }
    signal.throwIfAborted()
    this.#catchAll = { value, site, until: Date.now() + CATCH_ALL_MS }
    return value
  }

  async #read(origin: Origin, start: string, signal: AbortSignal): Promise<SitePage | undefined> {
    const { response, path } = await origin.follow(start, signal, 'text/html')
    const slug = slugOfPath(path.replace(/\?.*/, ''))
    if (response.status !== 200 || !isHtml(response) || !slug || slugProblem(slug)) {
      discard(response)
      const hint = response.status === 508 ? ': ORIGIN loops back to this Worker' : ''
      if (isPassingFailure(response)) throw new Error(`The site answered ${response.status} for ${path}${hint}`)
      return undefined
    }
    const scanner = new HeadScanner(response.headers.get('content-type') ?? '')
    const take = (chunk: Uint8Array): boolean => {
      scanner.write(chunk)
      return !scanner.done
    }
    await readChunks(response, take, signal)
    signal.throwIfAborted()
    const head = scanner.head()
    if (head.opening === undefined) throw new Error(`The site's answer for ${path} is not an HTML document`)
    return readSitePage(head, slug, path, origin, this.#settings)
  }
}
