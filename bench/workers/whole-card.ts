/** The obvious pipeline: satori lays out the whole card, and resvg paints and encodes it. */
import createHarfBuzz from '../../generated/engines/harfbuzz.js'
import createResvg from '../../generated/engines/resvg.js'
import createSatori from '../../generated/engines/satori.js'
import { FONTS, markupOf, SIZE } from './design.ts'
import { serve } from './job.ts'

const start = async () => ({ satori: await createSatori(await createHarfBuzz()), ...(await createResvg()) })
let engines: Awaited<ReturnType<typeof start>> | undefined

export default serve(async (job) => {
  engines ??= await start()
  const tree = new engines.Resvg(await engines.satori(markupOf(job), { ...SIZE, fonts: FONTS }))
  const image = tree.render()
  const png = image.asPng()
  image.free()
  tree.free()
  return png
})
