/** A 100 KB page from memory, served with tags at /tagged/…, and passed through at /plain/…. */
import { edgecard } from '../../src/index.ts'

const head = `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>A post about caching | Field Notes</title>
<meta name="description" content="What a cache is for."><meta property="article:published_time" content="2026-02-24">
<meta property="og:image" content="/old.png">${'<link rel="preload" href="/font.woff2" as="font">'.repeat(20)}`
const page = (css: number): Uint8Array =>
  new TextEncoder().encode(
    `${head}<style>${'a{color:red}'.repeat(css / 12)}</style></head><body>${'<p>Some <b>text</b>.</p>\n'.repeat((100_000 - css) / 25)}</body></html>`,
  )
const pages = { usual: page(2400), css: page(96_000) }

const app = edgecard({ site: { name: 'Field Notes' }, tags: { exclude: ['/plain/*'] } })
const env = {
  POSTS: { get: async () => null },
  ASSETS: {
    fetch: async ({ url }: Request) =>
      new Response(url.includes('/css/') ? pages.css : pages.usual, {
        headers: { 'content-type': 'text/html', etag: '"1"' },
      }),
  },
}

export default { fetch: (request: Request, _: unknown, context: ExecutionContext) => app.fetch(request, env, context) }
