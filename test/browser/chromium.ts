import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

export function launchChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((dir) =>
    ['chromium', 'google-chrome'].map((name) => join(dir, name)),
  )
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path))
  if (!executablePath) throw new Error('These tests need Chromium. Install it, or set CHROMIUM to its path.')
  return chromium.launch({ executablePath, args: ['--font-render-hinting=none', '--disable-lcd-text'] })
}
