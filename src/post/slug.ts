export const HOME_SLUG = 'index'
export const MAX_SLUG_BYTES = 500

/** The slug of a path that is already percent-decoded. Applying it twice changes nothing. */
export function normalizeSlug(path: string): string {
  let slug = path.normalize('NFC').replace(/^\/+/, '')
  for (let before = ''; slug !== before; ) {
    before = slug
    slug = slug.endsWith('/') ? slug.slice(0, -1) : slug.replace(/(?:(?:^|\/)index)?\.html$/, '')
  }
  return slug || HOME_SLUG
}

/** The slug of a URL's path, or undefined when its percent-encoding is malformed. */
export function slugOfPath(pathname: string): string | undefined {
  try {
    return normalizeSlug(decodeURIComponent(pathname))
  } catch {
    return undefined
  }
}

/** Why a normalised slug cannot name a page, or undefined when it can. */
export function slugProblem(slug: string): string | undefined {
  const bytes = new TextEncoder().encode(slug).length
  if (bytes > MAX_SLUG_BYTES) return `is ${bytes} bytes long; the limit is ${MAX_SLUG_BYTES}`
  if (slug.startsWith('_/')) return 'starts with "_/", which is reserved for the Worker\'s own routes'
  if (/[\p{Cc}\p{Cs}\\]/u.test(slug)) return 'holds a control character, a lone surrogate or a backslash'
  if (slug.split('/').some((segment) => /^\.{0,2}$/.test(segment))) return 'has an empty, "." or ".." segment'
  return undefined
}

/** A slug as it stands in a URL's path. */
export const encodeSlug = (slug: string): string => slug.split('/').map(encodeURIComponent).join('/')

/** Whether a page matches a path pattern. `*` stands for anything, and `/docs/*` also matches `/docs/` itself. */
export function matchesPath(pattern: string, slug: string): boolean {
  const path = slug === HOME_SLUG ? '/' : `/${slug}/`
  if (!pattern.includes('*')) return normalizeSlug(pattern) === slug
  const [first = '', ...rest] = pattern
    .normalize('NFC')
    .replace(/(\.html|\/)$/, '')
    .split('*')
  const last = rest.pop() ?? ''
  if (!path.startsWith(first)) return false
  let at = first.length
  for (const part of rest) {
    at = path.indexOf(part, at)
    if (at < 0) return false
    at += part.length
  }
  return !last || path.slice(at).endsWith(`${last}/`)
}
