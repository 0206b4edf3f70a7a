/** The packed package, installed in an empty folder and used as docs/ says. It needs the npm registry. */
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { packageFile, root } from '../../scripts/build/files.ts'
import { folderOf, TOKEN, writeFiles } from '../local-worker.ts'
import { pixelsOf } from '../pixels.ts'

const WRANGLER = packageFile('wrangler/bin/wrangler.js')
const env = { ...process.env, OG_ADMIN_TOKEN: TOKEN, NO_COLOR: '1' }

async function run(cwd, file, ...args) {
  const done = await promisify(execFile)(file, args, { cwd, env }).catch(({ message, stdout }) => {
    throw new Error(`${message}\n${stdout}`)
  })
  return done.stdout
}

async function wranglerDev(cwd, wrangler) {
  const flags = ['--ip', '127.0.0.1', '--port', '0', '--inspector-port', '0', '--var', `OG_ADMIN_TOKEN:${TOKEN}`]
  const child = spawn(process.execPath, [wrangler, 'dev', ...flags], { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] })
  const exited = once(child, 'exit')
  const stop = () => child.kill() && exited
  onTestFinished(stop)
  let said = ''
  for await (const chunk of child.stdout.iterator({ destroyOnReturn: false })) {
    said += chunk
    const url = said.match(/Ready on (\S+)\s/)?.[1]
    if (url && child.stdout.resume()) return { url, stop }
  }
  throw new Error(`wrangler dev did not start:\n${said}`)
}

/** The code blocks of a page of docs/ in one language. */
const examples = (language, page = 'templates') =>
  [...readFileSync(join(root, `docs/${page}.md`), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms)]
    .filter((block) => block[1] === language)
    .map((block) => block[2])

test('from npm pack to warm cards', async () => {
  const packed = folderOf()
  await run(root, 'npm', 'pack', '--pack-destination', packed)
  const site = folderOf({
    'package.json': '{ "private": true }',
    'hugo.toml': 'baseURL = "/"\ntitle = "A new blog"',
    'content/posts/hello.md': '---\ntitle: Hello, 世界 👋\nauthor: The editors\nimage: dot.svg\n---\n',
    'static/dot.svg':
      '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><circle cx="4" cy="4" r="4"/></svg>',
  })
  await run(site, 'npm', 'install', '--no-audit', '--no-fund', join(packed, readdirSync(packed)[0]))
  const edgecard = async (...args) => JSON.parse(await run(site, 'node_modules/.bin/edgecard', ...args, '--json'))
  const cornerOfCard = async (wrangler = WRANGLER) => {
    const { url, stop } = await wranglerDev(site, wrangler)
    expect(await edgecard('sync', '.', '--url', url)).toMatchObject({ skipped: [], warnings: [] })
    expect(await edgecard('prewarm', '--url', url)).toMatchObject({ rendered: 1, failed: 0, warnings: [] })
    const card = pixelsOf(await (await fetch(`${url}/og/posts/hello.png`)).bytes())
    const next = await fetch(`${url}/og/posts/hello.webp`)
    expect(next.headers.get('x-og-cache')).toBe('render')
    await next.bytes()
    await stop()
    expect([card.width, card.height]).toEqual([1200, 630])
    return card.at(2, 2)
  }

  expect((await edgecard('init')).written).toEqual(['worker.ts', 'wrangler.toml'])
  // What npm installs on Node 20.
  await run(site, 'npm', 'install', '--no-audit', '--no-fund', 'wrangler@4.86.0')
  const corner = await cornerOfCard(join(site, 'node_modules/wrangler/bin/wrangler.js'))
  // Only here: each later run must find the last one's card, to show that a template's edit replaces it.
  rmSync(join(site, '.wrangler'), { recursive: true })
  expect(await cornerOfCard()).toEqual(corner)
  expect(await run(site, process.execPath, WRANGLER, 'deploy', '--dry-run')).toMatch(/Total Upload/)

  const [withTsx, withHtml] = examples('ts')
  writeFiles(site, { 'note.tsx': examples('tsx')[0], 'worker.ts': withTsx })
  expect(await cornerOfCard()).toEqual([0xfe, 0xf9, 0xc3])

  writeFiles(site, {
    'wrong.ts': "import { edgecard } from 'edgecard/slim'\n// @ts-expect-error\nedgecard({ site: { name: 1 } })",
  })
  await run(site, process.execPath, WRANGLER, 'types')
  writeFiles(site, { 'tsconfig.json': examples('json', 'options')[0] })
  const checkTypes = () => run(site, process.execPath, packageFile('typescript/bin/tsc'))
  await checkTypes()

  writeFiles(site, { 'card.html': examples('html')[0], 'worker.ts': withHtml })
  expect(await cornerOfCard()).toEqual([0x04, 0x2f, 0x2e])
  await checkTypes()
})
