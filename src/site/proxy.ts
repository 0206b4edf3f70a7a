/** Passes requests to the site. A fault in adding tags must never harm the page. */
import { extendsAscii, type Head, HeadScanner } from '../post/head-scanner.ts'
import { sha256 } from '../render/digest.ts'
import { discard } from '../runtime/body.ts'
import { matchesEtag } from '../runtime/etag.ts'
import type { Visit } from '../runtime/visit.ts'
import { isHtml, Origin } from './origin.ts'
import { type Preview, withTags } from './tags.ts'

/** Says what a page's tags should be. Undefined leaves the page alone. */
export type Describe = (head: Head, origin: Origin) => Promise<Preview | undefined>

/** They speak of the origin's bytes, which a tagged page no longer is. */
const CONDITIONS = ['if-none-match', 'if-modified-since', 'if-match', 'if-unmodified-since', 'if-range', 'range']
const BODY_HEADERS = [
  'etag',
  'last-modified',
  'content-length',
  'content-encoding',
  'accept-ranges',
  'content-md5',
  'digest',
  'content-digest',
  'repr-digest',
]

const isTaggable = (response: Response): boolean =>
  response.status === 200 &&
  isHtml(response) &&
  // The runtime unpacks only these.
  /^(gzip|br|identity|)$/.test(response.headers.get('content-encoding') ?? '') &&
  !/^attachment/i.test(response.headers.get('content-disposition') ?? '')

const looksLikePage = (pathname: string): boolean => !/\.(?!html?$)[a-z][a-z\d]{1,4}$/i.test(pathname)

/** A partial or conditional answer about what may be a page. A 304 seldom says what it is about. */
function hidesPage(response: Response, pathname: string): boolean {
  if (![206, 304, 412, 416].includes(response.status)) return false
  if (response.status === 206 && !response.headers.get('content-type')?.startsWith('multipart/'))
    return isHtml(response)
  return looksLikePage(pathname) || (response.status === 304 && isHtml(response))
}

function withPublicLocation(response: Response, origin: Origin, { url }: Visit): Response {
  const location = response.headers.get('location')
  const path = location && origin.pathOf(location, url.pathname)
  if (!path || path === location) return response
  const moved = new Response(response.body, response)
  moved.headers.set('location', url.origin + path)
  return moved
}

/** Sends `parts`, then the rest of a body. The runtime pipes the rest, so no script runs for it. */
function resume(parts: Uint8Array[], rest: ReadableStream<Uint8Array> | undefined): BodyInit {
  const start = Buffer.concat(parts)
  if (!rest) return start
  const { readable, writable } = new IdentityTransformStream()
  const writer = writable.getWriter()
  const send = async (): Promise<void> => {
    await writer.write(start)
    writer.releaseLock()
    await rest.pipeTo(writable)
  }
  // pipeTo has already passed a failure on to the other side.
  send().catch(() => discard({ body: rest }))
  return readable
}

async function tagged(visit: Visit, response: Response, origin: Origin, describe: Describe): Promise<Response> {
  const body = response.body as ReadableStream<Uint8Array>
  const reader = body.getReader()
  const scanner = new HeadScanner(response.headers.get('content-type') ?? '')
  const chunks: Uint8Array[] = []
  let ended = false
  while (!scanner.done && !ended) {
    const { value } = await reader.read()
    ended = !value
    if (value) chunks.push(value)
    if (value) scanner.write(value)
  }
  reader.releaseLock()
  const rest = ended ? undefined : body

  let edit: ReturnType<typeof withTags> | undefined
  try {
    const head = scanner.head()
    const preview = head.opening !== undefined && extendsAscii(head.charset) && (await describe(head, origin))
    if (preview) edit = withTags(Buffer.concat(chunks), head, preview)
  } catch (error) {
    visit.fault('worker', error)
  }

  const headers = withoutBodyHeaders(response)
  const validator = response.headers.get('etag') ?? response.headers.get('last-modified')
  // It covers the tags, so that a new card URL is never hidden behind a 304.
  if (validator) headers.set('etag', `W/"${sha256(`${validator} ${edit?.added}`).slice(0, 32)}"`)
  if (matchesEtag(visit.request, headers.get('etag'))) {
    if (rest) discard(response)
    return new Response(null, { status: 304, headers })
  }
  return new Response(resume(edit?.parts ?? chunks, rest), { status: 200, statusText: response.statusText, headers })
}

function withoutBodyHeaders(response: Response): Headers {
  const headers = new Headers(response.headers)
  for (const name of BODY_HEADERS) headers.delete(name)
  return headers
}

export async function proxy(visit: Visit, describe?: Describe): Promise<Response> {
  const { request, url } = visit
  const origin = new Origin(visit)
  const path = url.pathname + url.search
  const headers = new Headers(request.headers)
  const mayTag = describe && (request.method === 'GET' || request.method === 'HEAD')
  if (mayTag && looksLikePage(url.pathname) && /zstd|deflate/.test(headers.get('accept-encoding') ?? '')) {
    headers.set('accept-encoding', 'gzip, br')
  }
  let response = await origin.fetch(path, { method: request.method, headers, body: request.body })
  if (!mayTag) return withPublicLocation(response, origin, visit)

  if (hidesPage(response, url.pathname)) {
    for (const name of CONDITIONS) headers.delete(name)
    const whole = await origin.fetch(path, { method: request.method, headers })
    discard(isTaggable(whole) ? response : whole)
    if (isTaggable(whole)) response = whole
  }
  if (!isTaggable(response)) return withPublicLocation(response, origin, visit)
  if (request.method === 'HEAD' || !response.body) return new Response(null, { headers: withoutBodyHeaders(response) })
  return tagged(visit, response, origin, describe)
}
