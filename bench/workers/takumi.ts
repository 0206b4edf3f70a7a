import { initSync, type Node, Renderer } from '@takumi-rs/wasm'
import module from '@takumi-rs/wasm/takumi_wasm_bg.wasm'
import { FONTS, type Markup, markupOf, SIZE } from './design.ts'
import { serve } from './job.ts'

function nodeOf({ props: { style, src, children } }: Markup): Node {
  if (src) return { type: 'image', src, style }
  if (typeof children === 'string') return { type: 'text', text: children, style }
  return { type: 'container', style, children: children?.map(nodeOf) }
}

initSync({ module })
const renderer = new Renderer()
let fontsRegistered: Promise<unknown> | undefined

export default serve(async (job) => {
  fontsRegistered ??= Promise.all(FONTS.map((font) => renderer.registerFont(font)))
  await fontsRegistered
  return renderer.render(nodeOf(markupOf(job)), { ...SIZE, format: 'png' })
})
