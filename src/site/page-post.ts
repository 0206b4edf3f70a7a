import type { Head } from '../post/head-scanner.ts'
import { type Page, readPage } from '../post/page.ts'
import { describeProblem, isUploadRef, type Post } from '../post/post.ts'
import type { Settings } from '../settings.ts'
import type { Origin } from './origin.ts'

export interface SitePage extends Page {
  post: Post
  warnings: string[]
}

/** The post of a page as the Worker sees it. A page view and a card request must agree on this. */
export function readSitePage(head: Head, slug: string, path: string, origin: Origin, settings: Settings): SitePage {
  const { site, tags, prefix } = settings
  const page = readPage(head, slug, site.name)
  // A build names its final address, which may not be the one that it is served from now.
  const ownHosts = [site.url, page.canonical].map((url) => URL.parse(url ?? '')?.host)
  const locate = (link: string): string => {
    if (isUploadRef(link)) return link
    const url = URL.parse(link)
    return url?.host && ownHosts.includes(url.host) ? url.pathname + url.search : (origin.pathOf(link, path) ?? link)
  }
  const isCard = page.image && locate(page.image).startsWith(`${prefix}/`)
  const image = isCard ? undefined : page.image
  const post = { ...(page.post ?? { slug, title: site.name }) }
  const thumbnail = post.thumbnail ?? (tags.existingImage === 'thumbnail' ? image : undefined)
  if (thumbnail) post.thumbnail = locate(thumbnail)
  const warnings = page.problems.map((problem) => `In the page's tags, ${describeProblem(problem)}.`)
  return { ...page, post, image, warnings }
}
