import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readFolder } from '../../src/cli/source/folder.ts'
import { folderOf } from '../local-worker.ts'

const page = (more = '') => `---\ntitle: Hello, World\n${more}\n---\n`

/** `pages` gives each file's extra front matter and the slug that it must get. Null means skipped. */
function expectSlugs(generator, config, pages, options = {}) {
  const files = Object.fromEntries(pages.map(([file, more]) => [file, page(more)]))
  const folder = readFolder(folderOf({ ...config, ...files }), options)
  const found = [
    ...folder.entries.map(({ file, post }) => [file, post.slug]),
    ...folder.skipped.map(({ file, reason, error }) => [file, error ? reason : null]),
  ]
  expect(folder.generator).toBe(generator)
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(pages.map(([file, , slug]) => [file, slug])))
  return folder
}

test('Hugo: bundles, slugs, patterns and a base path', () => {
  const config = 'baseURL = "https://blog.test/base/"\n[permalinks]\nposts = "/:year/:month/:slug/"'
  expectSlugs('hugo', { 'hugo.toml': config }, [
    ['content/_index.md', '', 'base'],
    ['content/About Me.md', '', 'base/about-me'],
    ['content/docs/_index.md', '', 'base/docs'],
    ['content/docs/bundle/index.md', 'slug: it’s “here”', 'base/docs/its-here'],
    ['content/docs/bundle/notes.md', '', null],
    ['content/docs/moved.md', 'url: /elsewhere/', 'base/elsewhere'],
    ['content/docs/hidden.md', 'build: { render: never }', null],
    ['content/posts/a.md', 'date: 2020-03-31T23:00:00-08:00', 'base/2020/03/hello-world'],
    ['content/posts/b.md', 'date: 2021-01-01\nedgecard: { title: Hi, date: 2022-02-02 }', 'base/2021/01/hello-world'],
    ['content/posts/later.md', 'date: 2999-01-01', null],
  ])
})

test('Hugo: languages by file name and by folder', () => {
  const config = 'baseURL: /\nlanguages:\n  en: {}\n  fr: {}\n  ja: { contentDir: content/ja }'
  const { entries } = expectSlugs('hugo', { 'hugo.yaml': config }, [
    ['content/a/index.en.md', '', 'a'],
    ['content/a/index.fr.md', '', 'fr/a'],
    ['content/ja/a.md', '', 'ja/a'],
  ])
  expect(entries.map(({ post }) => post.lang).sort()).toEqual(['en', 'fr', 'ja'])
})

test('Jekyll: posts, collections and pages', () => {
  const config = 'permalink: pretty\nexclude: [notes]\ncollections:\n  docs: { output: true }'
  expectSlugs('jekyll', { '_config.yml': config }, [
    ['_posts/2015-10-8-First.md', 'categories: Dev news', 'dev/news/2015/10/08/First'],
    ['_posts/2016-01-01-b.md', 'permalink: /own/:title/', 'own/b'],
    ['_posts/undated.md', '', null],
    ['_drafts/c.md', '', null],
    ['_docs/setup/linux.md', '', 'docs/setup/linux'],
    ['notes/d.md', '', null],
    ['about.md', '', 'about'],
    ['index.html', '', 'index'],
  ])
})

test('Eleventy: its configuration is read but never run', () => {
  const config = 'process.exit(1)\nexport const config = { dir: { input: "content" } }'
  expectSlugs('eleventy', { 'eleventy.config.js': config }, [
    ['content/blog/first/first.md', '', 'blog/first'],
    ['content/blog/second.md', 'permalink: "/p/{{ title | slugify }}/"', 'p/hello-world'],
    ['content/blog/third.md', 'permalink: "/{% custom %}/"', null],
    ['content/feed.njk', 'permalink: /feed.xml', null],
    ['content/_includes/base.njk', '', null],
  ])
})

test('Astro: collections and pages', () => {
  expectSlugs('astro', { 'astro.config.mjs': "export default { base: '/b' }" }, [
    ['src/content/blog/My Post.mdx', '', 'b/blog/my-post'],
    ['src/content/blog/guide/index.md', '', 'b/blog/guide'],
    ['src/content/blog/c.md', 'slug: own', 'b/blog/own'],
    ['src/content/blog/_hidden.md', '', null],
    ['src/pages/about.md', '', 'b/about'],
  ])
})

test('Zola: dated names, paths and languages', () => {
  expectSlugs('zola', { 'config.toml': 'base_url = "https://blog.test"\n[languages.fr]' }, [
    ['content/blog/2020-01-02-Café crème.md', '', 'blog/cafe-creme'],
    ['content/blog/a.fr.md', '', 'fr/blog/a'],
    ['content/blog/b.md', 'path: 2020/01/02/Rust-1.40', '2020/01/02/Rust-1.40'],
    ['content/old/_index.md', 'draft: true', null],
    ['content/old/c.md', '', null],
  ])
})

test('--permalink and --base place the pages of any folder', () => {
  const options = { permalink: '/:year/:slug/', base: '/blog' }
  expectSlugs('markdown', {}, [['2021-05-04-a.md', '', 'blog/2021/a']], options)
})

test("a content folder is read with its site's configuration", () => {
  const root = folderOf({ 'hugo.toml': 'baseURL = "/base/"', 'content/posts/a.md': page(), 'content/b.md': page() })
  const { entries, partial } = readFolder(join(root, 'content/posts'), {})
  expect([entries.map(({ post }) => post.slug), partial]).toEqual([['base/posts/a'], true])
})

test('a built site is read by the rules of discovery', () => {
  const root = folderOf({
    'index.html': '<title>Blog</title>',
    'a/index.html': '<html lang=fr><title>Un &amp; deux | Blog</title><meta property=og:title content=Blog>',
    'old.html': '<title>Moved</title><meta http-equiv=refresh content="0; url=/a/">',
    'off.html': '<title>Off</title><meta name=edgecard content=off>',
  })
  const { entries, skipped } = readFolder(root, { siteName: 'Blog' })
  expect(entries.map(({ post }) => post)).toEqual([
    { slug: 'a', title: 'Un & deux', lang: 'fr' },
    { slug: 'index', title: 'Blog' },
  ])
  expect(skipped.map(({ file }) => file)).toEqual(['off.html', 'old.html'])
})
