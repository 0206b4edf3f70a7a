/** Reads a post from the tags in a page's head. Discovery and `edgecard sync` share these rules. */
import { readDay } from './date.ts'
import { type Head, metaValues } from './head-scanner.ts'
import { readJsonLd } from './json-ld.ts'
import { clipFields, POST_FIELDS, type Post, type PostProblem, readPost } from './post.ts'
import { HOME_SLUG } from './slug.ts'

export interface Page {
  /** Unset when the page has no title. */
  post?: Post
  problems: PostProblem[]
  /** The page's own `og:image`, as written. */
  image?: string
  /** The moment of publication, as written. */
  published?: string
  canonical?: string
  optedOut: boolean
}

const SEPARATORS = [' | ', ' - ', ' – ', ' — ', ' · ', ' • ', ' :: ', ' » ', ' / ', ' ~ ', ' : ', '｜']

const collapse = (text = ''): string => text.replace(/[\t\n\f\r ]+/g, ' ').trim()
const first = (...lists: string[][]): string | undefined => lists.flat().map(collapse).find(Boolean)
const splitList = (lists: string[]): string[] =>
  lists
    .flatMap((list) => list.split(/[,，、]/))
    .map(collapse)
    .filter(Boolean)
const same = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase()

function withoutSiteName(title: string, siteNames: string[], isHome: boolean): string {
  for (const name of siteNames) {
    for (const separator of SEPARATORS) {
      const length = name.length + separator.length
      if (title.length <= length) continue
      if (same(title.slice(-length), separator + name)) return title.slice(0, -length)
      // On a home page, what follows the name is a tagline.
      if (same(title.slice(0, length), name + separator))
        return isHome ? title.slice(0, name.length) : title.slice(length)
    }
  }
  return title
}

export function readPage(head: Head, slug: string, siteName?: string): Page {
  const meta = (...names: string[]): string[] => names.flatMap((name) => metaValues(head, name))
  const tags = (name: string) => head.tags.filter((tag) => tag.name === name)
  const links = (rel: string) => tags('link').filter(({ attributes }) => same(attributes.rel ?? '', rel))
  const data = readJsonLd(head)
  const isHome = slug === HOME_SLUG

  const declared = [...meta('og:site_name', 'application-name'), ...data.site('name')]
  const titleTag = first(
    tags('title')
      .slice(0, 1)
      .map(({ text }) => text),
  )
  const ogTitle = first(meta('og:title', 'twitter:title'))
  const feeds = links('alternate').flatMap(
    ({ attributes: { type, title } }) => (/rss|atom/.test(type ?? '') && title) || [],
  )
  // A section's feed is named after the section, and then the page's title starts the same way.
  const siteFeeds = feeds.filter((name) => isHome || !titleTag?.startsWith(collapse(name)))
  const siteNames = [...declared, siteName ?? '', ...siteFeeds].map(collapse).filter(Boolean)
  const pointsHome = /^https?:\/\/[^/]+\/?$/.test(first(meta('og:url')) ?? '')
  // Some themes put the site's own Open Graph block on every page.
  const siteWide =
    !isHome &&
    ogTitle &&
    titleTag &&
    (siteNames.some((name) => same(name, ogTitle)) || (pointsHome && !titleTag.startsWith(ogTitle)))
  if (siteWide) siteNames.push(ogTitle)

  const stated = first(siteWide ? [] : [ogTitle ?? ''], data.page('headline'))
  let title = withoutSiteName(stated ?? titleTag ?? '', siteNames, isHome)
  // Where the site's name is unknown, a bar still marks it: titles themselves hardly ever hold one.
  if (!stated && !declared.length && title === titleTag) title = title.replace(/ \| [^|]+$/, '')

  const published = first(meta('article:published_time'), data.page('datePublished'), meta('date'))
  const authors = [meta('author'), data.page('author'), meta('article:author')]
    .map((names) => [...new Set(names.map(collapse))].filter((name) => name && !/^https?:/.test(name)))
    .find((names) => names.length)
  const keywords = [meta('article:tag').map(collapse), splitList(data.page('keywords'))].find((list) => list.length)
  const fields: Record<string, unknown> = {
    title,
    description: first(siteWide ? [] : meta('og:description'), meta('description'), data.page('description')),
    author: authors?.join(', '),
    date: published,
    tags: keywords,
    category: first(meta('article:section'), data.page('articleSection')),
    lang: first(
      tags('html').map(({ attributes }) => attributes.lang ?? ''),
      meta('og:locale'),
      data.page('inLanguage'),
    )?.replaceAll('_', '-'),
  }
  for (const field of POST_FIELDS) {
    const own = meta(`edgecard:${field.toLowerCase()}`)
    if (own.length) fields[field] = field === 'tags' ? splitList(own) : first(own)
  }

  const { day, problem } = typeof fields.date === 'string' ? readDay(fields.date) : {}
  const { post, problems } = readPost(clipFields({ ...fields, date: day, slug }))
  return {
    post,
    problems: problem ? [...problems, { field: 'date', message: problem }] : problems,
    image: first(meta('og:image', 'og:image:url', 'og:image:secure_url', 'twitter:image')),
    published: day && published?.startsWith(day) ? published : day,
    canonical: links('canonical')[0]?.attributes.href?.trim(),
    optedOut: meta('edgecard').some((value) => same(value, 'off')),
  }
}
