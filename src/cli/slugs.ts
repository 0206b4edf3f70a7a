/** The pages that a command works on: the posts in KV, or the URLs in a sitemap. */
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { Parser } from 'htmlparser2'
import { slugOfPath, slugProblem } from '../post/slug.ts'
import { CliError, note } from './output.ts'
import { fetchPatiently, type WorkerClient } from './worker-client.ts'

/** From the sitemap protocol. */
const MAX_SITEMAP_BYTES = 50 * 1024 * 1024
const MAX_SITEMAPS = 1000

async function readSitemap(place: string): Promise<string> {
  let bytes: Buffer
  if (/^https?:/.test(place)) {
    const response = await fetchPatiently(place)
    if (!response.ok)
      throw new CliError(`${place} answered ${response.status}. Give --sitemap the sitemap's URL or file.`)
    bytes = Buffer.from(await response.arrayBuffer())
  } else {
    if (!existsSync(place)) throw new CliError(`${place} does not exist. Give --sitemap the sitemap's URL instead.`)
    bytes = readFileSync(place)
  }
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b
  return (isGzip ? gunzipSync(bytes, { maxOutputLength: MAX_SITEMAP_BYTES }) : bytes).toString()
}

function locationsIn(xml: string, place: string): { pages: string[]; sitemaps: string[] } {
  const found = { pages: [] as string[], sitemaps: [] as string[] }
  const open: string[] = []
  let text = ''
  const parser = new Parser(
    {
      onopentag(name) {
        open.push(name)
        text = ''
      },
      ontext(part) {
        text += part
      },
      onclosetag() {
        if (open.pop() === 'loc') found[open.at(-1) === 'sitemap' ? 'sitemaps' : 'pages'].push(text.trim())
      },
    },
    { xmlMode: true },
  )
  if (!/<(urlset|sitemapindex)\b/.test(xml)) throw new CliError(`${place} is not a sitemap: it has no <urlset>.`)
  parser.end(xml)
  return found
}

async function sitemapSlugs(first: string, origin: string): Promise<string[]> {
  const places = new Set([first])
  const slugs = new Set<string>()
  for (const place of places) {
    const { pages, sitemaps } = locationsIn(await readSitemap(place), place)
    for (const page of pages) {
      const slug = slugOfPath(URL.parse(page, origin)?.pathname ?? '%')
      if (slug && !slugProblem(slug)) slugs.add(slug)
      else note(`warning: ${place} lists ${page}, which cannot have a card`)
    }
    // A sitemap names the site's final host, which may not be the one at hand, so only paths are taken from it.
    for (const { pathname, search } of sitemaps.flatMap((link) => URL.parse(link, origin) ?? [])) {
      places.add(/^https?:/.test(first) ? new URL(first).origin + pathname + search : join(dirname(first), pathname))
    }
    if (places.size > MAX_SITEMAPS) throw new CliError(`${first} leads to more than ${MAX_SITEMAPS} sitemaps.`)
  }
  return [...slugs]
}

/** `sitemap` is a URL, a path on the site, a file, or true for /sitemap.xml. */
export async function slugsToVisit(worker: WorkerClient, sitemap: string | boolean | undefined): Promise<string[]> {
  if (sitemap) {
    const given = sitemap === true ? '/sitemap.xml' : sitemap
    return sitemapSlugs(
      sitemap !== true && existsSync(given) ? given : new URL(given, worker.origin).href,
      worker.origin,
    )
  }
  const { posts, unreadable } = await worker.posts()
  for (const { reason } of unreadable) note(`warning: ${reason}`)
  if (!posts.length) note('KV holds no posts. Load some with "edgecard sync", or add --sitemap.')
  return [...posts, ...unreadable].map(({ slug }) => slug)
}
