import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { CliError, finish } from '../output.ts'
import { siteIn } from '../source/detect.ts'

interface InitOptions {
  name?: string
  origin?: string
  assets?: string
  json?: boolean
}

const ENTRY = 'worker.ts'
/** Old enough for wrangler 4.86, which is what npm installs on Node 20. */
const COMPATIBILITY_DATE = '2026-05-01'
const FILE_TYPES = ['ttf', 'otf', 'woff', 'woff2', 'png', 'jpg', 'jpeg', 'webp', 'gif', 'svg']

const entryFile = (name: string): string => `import { edgecard } from 'edgecard'

export default edgecard({
  site: { name: ${JSON.stringify(name)} },
  // Or poster, terminal, scatter, editorial, briefing, or one of your own.
  template: 'series',
})
`

function wranglerFile(workerName: string, site: { origin: string } | { assets: string }): string {
  const source =
    'origin' in site
      ? `[vars]\nORIGIN = ${JSON.stringify(site.origin)}`
      : `[assets]
directory = ${JSON.stringify(site.assets)}
binding = "ASSETS"
not_found_handling = "404-page"
# Requests that match a "!" pattern skip the Worker, and are free.
run_worker_first = ["/*", "!/_astro/*", "!/assets/*", "!/fonts/*", "!/*.css", "!/*.woff2"]`
  return `name = "${workerName}"
main = "${ENTRY}"
compatibility_date = "${COMPATIBILITY_DATE}"
compatibility_flags = ["nodejs_compat"]

${source}

[[kv_namespaces]]
binding = "POSTS"

[[r2_buckets]]
binding = "CARDS"

# Lets ${ENTRY} import fonts and images.
[[rules]]
type = "Data"
globs = [${FILE_TYPES.map((type) => `"**/*.${type}"`).join(', ')}]
fallthrough = true
`
}

export function init(dir: string, options: InitOptions): void {
  if (!existsSync(dir)) throw new CliError(`${dir} does not exist. Run this in your site's folder.`)
  const root = resolve(dir)
  const site = siteIn(root, {})
  const assets = options.assets ?? site?.output ?? 'public'
  const folderName = basename(root)
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, 50)
    .replace(/^-|-$/g, '')
  const config = wranglerFile(folderName || 'my-site', options.origin ? { origin: options.origin } : { assets })
  const configName = ['wrangler.jsonc', 'wrangler.json'].find((name) => existsSync(join(root, name))) ?? 'wrangler.toml'

  const written: string[] = []
  const kept: string[] = []
  const files = { [ENTRY]: entryFile(options.name ?? site?.title ?? 'My blog'), [configName]: config }
  for (const [name, content] of Object.entries(files)) {
    const exists = existsSync(join(root, name))
    if (!exists) writeFileSync(join(root, name), content, { flag: 'wx' })
    ;(exists ? kept : written).push(name)
  }
  // wrangler does not start without the folder, which a site that was never built lacks.
  if (!options.origin && written.includes(configName)) mkdirSync(resolve(root, assets), { recursive: true })

  const steps = [
    `Check the site's name in ${ENTRY}${options.origin ? '' : `, and build the site into ${assets}/`}.`,
    'npm install --save-dev wrangler',
    'npx wrangler dev --var OG_PREVIEW:1      then open http://localhost:8787/og/_/preview',
    'npx wrangler deploy',
    'npx wrangler secret put OG_ADMIN_TOKEN   for sync, prewarm, prune and export',
  ]
  finish(options.json, { written, kept, steps }, [
    ...written.map((name) => `Wrote ${name}.`),
    ...kept.map((name) => `Kept ${name}, which was already there.`),
    ...(readFileSync(join(root, configName), 'utf8') !== config
      ? ['', `${configName} needs these settings:`, '', ...config.split('\n').map((line) => `  ${line}`)]
      : []),
    '',
    'Next:',
    ...steps.map((step, i) => `  ${i + 1}. ${step}`),
  ])
}
