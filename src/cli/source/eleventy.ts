/** Eleventy's rules for a page's URL: https://www.11ty.dev/docs/permalinks/ */
import { join } from 'node:path'
import unidecode from 'unidecode'
import { type Data, isFalse, readConfig, textAt } from './data.ts'
import { byPattern, slugify, withoutDate } from './permalink.ts'
import {
  basePathOf,
  below,
  type Document,
  type Location,
  partsOf,
  readScript,
  type Site,
  type SourceOptions,
  tidyFolder,
} from './site.ts'

export const ELEVENTY_CONFIG = /^(\.eleventy|eleventy\.config)\.[cm]?[jt]s$/

/** Fills in the few template expressions that permalinks commonly hold. Undefined when it holds any other. */
function fillIn(permalink: string, values: Record<string, string | undefined>): string | undefined {
  const filled = permalink.replace(
    /\{\{\s*([\w.]+)\s*(\|\s*slug(?:ify)?\s*)?\}\}/g,
    (expression, name: string, filter) => {
      const value = Object.hasOwn(values, name) ? values[name] : undefined
      if (value === undefined) return expression
      return filter ? slugify(unidecode(value).replaceAll('&', ' and ')) : value
    },
  )
  return /\{[{%]/.test(filled) ? undefined : filled
}

export function eleventy(root: string, options: SourceOptions): Site {
  const config = readScript(root, ELEVENTY_CONFIG)
  const called = config?.source.match(/setInputDirectory\(\s*["'`]([^"'`]*)/)?.[1]
  const input = tidyFolder(config?.setting('input') ?? called ?? '')
  const output = tidyFolder(config?.setting('output') ?? '_site')
  const folderData = new Map<string, Data>()
  const dataOf = (folders: string[]): Data => {
    const stem = join(root, input, ...folders, folders.at(-1) ?? input)
    const data = folderData.get(stem) ?? readConfig(`${stem}.11tydata.json`, `${stem}.json`) ?? {}
    folderData.set(stem, data)
    return data
  }

  const locate = (document: Document): Location => {
    const path = below(input, document.path) ?? document.path
    const { folders, name } = partsOf(path)
    if (/^_(includes|data|layouts)$/.test(folders[0] ?? '')) return { skip: 'it is a layout or an include' }
    const defaults: Data = Object.assign({}, ...[[], ...folders.map((_, i) => folders.slice(0, i + 1))].map(dataOf))
    const data = { ...defaults, ...document.data }
    if (isFalse(data, 'permalink')) return { skip: 'its permalink is false' }
    if (textAt(data, 'pagination.alias')) return { skip: 'it makes its pages from data. Sync the built site instead' }

    const isIndex = name === 'index' || name === folders.at(-1)
    const fileSlug = withoutDate(name === 'index' ? (folders.at(-1) ?? '') : name)
    const permalink = textAt(data, 'permalink')
    if (!permalink) {
      const usual = (isIndex ? folders : [...folders, name]).join('/')
      return { url: options.permalink ? byPattern(options.permalink, path, document, fileSlug) : usual, defaults }
    }
    const stem = `/${[...folders, withoutDate(name)].join('/')}`
    const url = fillIn(permalink, {
      'page.fileSlug': fileSlug,
      'page.filePathStem': stem,
      title: document.title,
      slug: textAt(data, 'slug'),
    })
    if (url !== undefined) return { url, defaults }
    if (options.permalink) return { url: byPattern(options.permalink, path, document, fileSlug), defaults }
    return { skip: 'its permalink is template code, which is never run. Give --permalink, or sync the built site' }
  }

  return {
    generator: 'eleventy',
    root,
    base: basePathOf(config?.setting('pathPrefix')),
    output,
    contentDirs: [input],
    staticDirs: [input, 'public', ''],
    extensions: /\.(md|markdown|njk|liquid|html|webc|mdx)$/i,
    locator: () => locate,
  }
}
