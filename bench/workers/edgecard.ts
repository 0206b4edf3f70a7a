/** edgecard from post to bytes, with every script bundled. KV and R2 are left out, as they are for the peers. */
import allScripts from '../../generated/all-scripts.js'
import { Cards } from '../../src/cards/cards.ts'
import { edgecard } from '../../src/index.ts'
import { element } from '../../src/render/element.ts'
import { svgDocument } from '../../src/render/scene.ts'
import { filled, serialize } from '../../src/render/shapes.ts'
import { Visit } from '../../src/runtime/visit.ts'
import { resolveSettings } from '../../src/settings.ts'
import type { Template } from '../../src/template.ts'
import { series } from '../../src/templates/series.tsx'
import { type Job, serve } from './job.ts'

const flat: Template = (context) => {
  const frame = series(context)
  return { ...frame, props: { ...frame.props, background: '#0f172a', backdrop: undefined } }
}
const options = {
  site: { name: 'Field Notes' },
  templates: { gradient: series, flat },
  series: { Engineering: { colors: ['#0f172a', '#1d4ed8'] } },
  theme: { accent: '#93c5fd' },
}
const cards = new Cards(resolveSettings(options, allScripts))
// Built too, so that start-up costs what it does in a real Worker.
edgecard(options)
const visit = (): Visit => new Visit(new Request('http://localhost/'), {}, () => {})

export default serve(async (job: Job) => {
  const { post, template } = cards.designer.design(job.post, job.design)
  const { bytes, text } = await cards.studio.draw(visit(), post, template, { format: 'png', scale: 1 })
  if (job.hints) return bytes
  const { props } = cards.designer.sketch(post, template).frame
  const shapes =
    filled({ x: 0, y: 0, width: 1200, height: 630 }, props.background as string) +
    serialize(element('g', { children: props.backdrop }))
  const fontSize = text.find((report) => report.text === post.title)?.fontSize
  return new TextEncoder().encode(
    JSON.stringify({ fontSize, backdrop: job.design === 'poster' ? svgDocument(1200, 630, shapes) : '' }),
  )
})
