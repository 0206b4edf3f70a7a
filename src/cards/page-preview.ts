import { matchesPath, slugOfPath, slugProblem } from '../post/slug.ts'
import { CONTENT_TYPES } from '../render/formats.ts'
import { TIMEOUTS } from '../runtime/deadline.ts'
import type { Visit } from '../runtime/visit.ts'
import { readSitePage } from '../site/page-post.ts'
import type { Describe } from '../site/proxy.ts'
import { ownImageDetail, type PreviewImage } from '../site/tags.ts'
import type { Cards } from './cards.ts'

const IMAGE_TYPES: Record<string, string> = { ...CONTENT_TYPES, jpeg: 'image/jpeg', gif: 'image/gif' }

/** How to describe the page that a visit asks for, or undefined when it gets no tags. */
export function describerOf(visit: Visit, cards: Cards): Describe | undefined {
  const { settings } = cards
  const { pathname } = visit.url
  const slug = slugOfPath(pathname)
  if (!slug || slugProblem(slug) || settings.tags.exclude.some((pattern) => matchesPath(pattern, slug)))
    return undefined

  return async (head, origin) => {
    const page = readSitePage(head, slug, pathname, origin, settings)
    if (page.optedOut) return undefined
    const stored = await cards.posts.inKv(visit, slug, TIMEOUTS.kvForPageView)
    const { post } = typeof stored === 'object' ? stored : page
    const publicOrigin = new URL(settings.site.url ?? visit.url).origin
    const absolute = (link = ''): string | undefined => {
      const url = link ? URL.parse(link, publicOrigin + pathname) : undefined
      return url && /^https?:$/.test(url.protocol) ? url.href : undefined
    }

    const ownImage = (): PreviewImage | undefined => {
      const url = absolute(post.ogImage) ?? (settings.tags.existingImage === 'keep' ? absolute(page.image) : undefined)
      if (!url) return undefined
      const detail = (name: string): string | undefined =>
        url === absolute(page.image) ? ownImageDetail(head, name) : undefined
      const type = detail('type') ?? IMAGE_TYPES[url.toLowerCase().match(/\.(png|jpe?g|webp|gif)(\?|$)/)?.[1] ?? '']
      return { url, type, width: detail('width'), height: detail('height'), alt: detail('alt') }
    }
    const card = (): PreviewImage => {
      let hash: string | undefined
      try {
        hash = cards.designer.design(post).hash
      } catch (error) {
        visit.fault('render', error)
      }
      return { url: cards.urlOf(visit, slug, hash), type: CONTENT_TYPES[settings.format], ...settings.size }
    }
    const url = absolute(page.canonical) ?? publicOrigin + pathname
    return { post, page, url, image: ownImage() ?? card(), siteName: settings.site.name }
  }
}
