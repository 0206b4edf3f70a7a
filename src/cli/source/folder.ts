/** Reads the posts of a folder: a built site, or the sources of one. */
import { readFileSync, statSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { HeadScanner } from '../../post/head-scanner.ts'
import { readPage } from '../../post/page.ts'
import { clipFields, describeProblem, type Post, type PostProblem, readPost } from '../../post/post.ts'
import { normalizeSlug, slugOfPath } from '../../post/slug.ts'
import { CliError, messageOf, progress } from '../output.ts'
import { isFalse, isTrue, textAt } from './data.ts'
import { findSite } from './detect.ts'
import { dayInPath, readFields } from './fields.ts'
import { readFrontMatter } from './front-matter.ts'
import { basePathOf, below, type Document, filesBelow, type Site, type SourceOptions } from './site.ts'

export interface Entry {
  /** From the folder that was asked for. */
  file: string
  post: Post
}

export interface Folder {
  dir: string
  generator: string
  /** The site's root, its base path, and the folders from the root that images may be in. */
  root: string
  base: string
  staticDirs: string[]
  entries: Entry[]
  /** `error` marks a file that should have given a post. */
  skipped: { file: string; reason: string; error?: true }[]
  warnings: { file: string; warning: string }[]
  /** The site has content outside the folder. */
  partial: boolean
}

/** Reading fewer files than this is too quick to need a progress bar. */
const MANY = 1000

function eachFile(files: string[], read: (file: string) => void): void {
  const advance = files.length >= MANY ? progress('Reading', files.length) : undefined
  for (const file of files) {
    read(file)
    advance?.()
  }
}

function add(folder: Folder, file: string, { post, problems }: { post?: Post; problems: PostProblem[] }): void {
  const described = problems.map(describeProblem)
  if (!post) throw new Error(`its ${described.join('; ')}`)
  folder.entries.push({ file, post })
  for (const problem of described) folder.warnings.push({ file, warning: `Its ${problem}, so it is left out.` })
}

function guarded(folder: Folder, file: string, read: () => string | undefined): void {
  try {
    const reason = read()
    if (reason) folder.skipped.push({ file, reason })
  } catch (error) {
    folder.skipped.push({ file, reason: messageOf(error), error: true })
  }
}

function readBuilt(folder: Folder, options: SourceOptions): void {
  const read = (file: string): string | undefined => {
    const scanner = new HeadScanner()
    scanner.write(readFileSync(join(folder.dir, file)))
    const head = scanner.head()
    const page = readPage(head, normalizeSlug(`${folder.base}/${file}`), options.siteName)
    const redirects = ({ attributes }: (typeof head.tags)[number]): boolean =>
      attributes['http-equiv']?.toLowerCase() === 'refresh' && /^\s*0\s*[;,]/.test(attributes.content ?? '')
    if (page.optedOut) return 'it opts out with <meta name="edgecard" content="off">'
    if (head.tags.some(redirects)) return 'it only redirects to another page'
    if (page.problems.some(({ field }) => field === 'title')) return 'it has no title'
    if (page.post && options.existingImage === 'thumbnail') page.post.thumbnail ??= page.image
    add(folder, file, page)
  }
  const pages = filesBelow(folder.dir).filter((file) => /\.html?$/i.test(file))
  eachFile(pages, (file) => guarded(folder, file, () => read(file)))
}

function readSources(folder: Folder, site: Site, options: SourceOptions): void {
  const nameOf = (path: string): string => relative(folder.dir, join(site.root, path)).replaceAll('\\', '/')
  const all = [...new Set(site.contentDirs.flatMap((content) => filesBelow(site.root, content)))].filter(
    (path) => site.extensions.test(path) && below(site.output, path) === undefined,
  )
  const isAsked = (path: string): boolean => !nameOf(path).startsWith('../')
  folder.partial = !all.every(isAsked)

  const documents: Document[] = []
  eachFile(all.filter(isAsked), (path) =>
    guarded(folder, nameOf(path), () => {
      const found = readFrontMatter(readFileSync(join(site.root, path)), options.encoding)
      if ('skip' in found) return found.skip
      // The generator makes the URL from its own keys, whatever the card is told to show.
      const data = { ...found.data, edgecard: undefined }
      const own = readFields(data)
      const mapped = options.map ? readFields(data, options.map) : own
      const { values, moment } = own.values.date ? own : mapped
      const day = (values.date as string | undefined) ?? dayInPath(path)
      const title = (own.values.title ?? mapped.values.title) as string | undefined
      documents.push({ path, data: found.data, title, day, moment })
    }),
  )

  const locate = site.locator(documents)
  const lists = new Map<string, Post>()
  const read = (document: Document, file: string): string | undefined => {
    const location = locate(document)
    const data = { ...('skip' in location ? {} : location.defaults), ...document.data }
    if (isTrue(data, 'draft') || isFalse(data, 'published')) return 'it is a draft'
    if ('skip' in location) return location.skip
    const { values, warnings } = readFields(data, options.map)
    if (!values.title) return 'it has no title'
    const own = textAt(data, 'edgecard.slug') ?? textAt(data, options.map?.slug ?? '')
    const url = `${folder.base}/${own ?? location.url}`.replace(/\/{2,}/g, '/')
    const slug = slugOfPath(url) ?? normalizeSlug(url)
    if (/\.(xml|json|txt|css|xsl|webmanifest)$/.test(url)) return 'it is not an HTML page'
    const date = values.date ?? document.day ?? dayInPath(slug)
    add(folder, file, readPost(clipFields({ ...values, slug, date, lang: values.lang ?? location.lang })))
    for (const warning of warnings) folder.warnings.push({ file, warning })
    if (location.isList && !date) lists.set(`${location.lang} ${slug}`, folder.entries.at(-1)?.post as Post)
  }
  for (const document of documents) guarded(folder, nameOf(document.path), () => read(document, nameOf(document.path)))

  for (const { slug, lang, date } of folder.entries.map(({ post }) => ({ ...post }))) {
    const parts = slug.split('/')
    for (let depth = 0; date && depth < parts.length; depth++) {
      const list = lists.get(`${lang} ${normalizeSlug(parts.slice(0, depth).join('/'))}`)
      if (list && date > (list.date ?? '')) list.date = date
    }
  }
}

function dropConflicts(folder: Folder, templates: string[] | undefined): void {
  const files = new Map<string, string[]>()
  for (const { file, post } of folder.entries) files.set(post.slug, [...(files.get(post.slug) ?? []), file])
  folder.entries = folder.entries.filter(({ file, post }) => {
    if (post.template && templates && !templates.includes(post.template)) {
      folder.warnings.push({
        file,
        warning: `The Worker has no template "${post.template}". It has ${templates.join(', ')}.`,
      })
      post.template = undefined
    }
    const sharing = files.get(post.slug) ?? []
    const reason = `${sharing.slice(0, 5).join(' and ')} have the same slug, "${post.slug}". Give each its own URL`
    if (sharing.length > 1) folder.skipped.push({ file, reason, error: true })
    return sharing.length === 1
  })
}

export function readFolder(given: string, options: SourceOptions): Folder {
  const dir = resolve(given)
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new CliError(`${given} is not a folder. Give a built site, or the root or content folder of a site.`)
  }
  const site = findSite(dir, options)
  const { generator = 'html', root = dir, staticDirs = [''] } = site ?? {}
  const base = basePathOf(options.base ?? site?.base).replace(/^(?=[^/])/, '/')
  const folder: Folder = {
    dir,
    generator,
    root,
    base,
    staticDirs,
    entries: [],
    skipped: [],
    warnings: [],
    partial: false,
  }
  if (site) readSources(folder, site, options)
  else readBuilt(folder, options)
  dropConflicts(folder, options.templates)
  return folder
}
