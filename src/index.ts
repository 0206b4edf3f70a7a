import type { Hono } from 'hono'
import allScripts from '#generated/all-scripts.js'
import { createApp } from './http/app.ts'
import type { Options } from './options.ts'
import type { Env } from './runtime/visit.ts'
import { resolveSettings } from './settings.ts'

export * from './template.ts'
export type { Env, Options }

/**
 * A Hono app that serves each page's card at `/og/<slug>.png`, and the site itself with tags that point to them.
 * @example
 * export default edgecard({ site: { name: 'My blog' } })
 */
export function edgecard(options: Options): Hono<{ Bindings: Env }> {
  return createApp(resolveSettings(options, allScripts))
}
