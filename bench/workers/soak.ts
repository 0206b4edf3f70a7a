/** The whole Worker, and a route that says how much memory its WASM instances hold. */
import { edgecard } from '../../src/index.ts'

const memories: WeakRef<WebAssembly.Memory>[] = []

function watched(instance: WebAssembly.Instance): WebAssembly.Instance {
  for (const exported of Object.values(instance.exports)) {
    if (exported instanceof WebAssembly.Memory) memories.push(new WeakRef(exported))
  }
  return instance
}

const { instantiate, Instance } = WebAssembly
Object.assign(WebAssembly, {
  instantiate: async (...args: Parameters<typeof instantiate>) => watched(await instantiate(...args)),
  Instance: new Proxy(Instance, { construct: (target, args) => watched(Reflect.construct(target, args)) }),
})

const app = edgecard({ site: { name: 'Field Notes', logo: '/logo.svg' } })

export default {
  fetch(request, env, context) {
    if (!request.url.endsWith('/wasm-bytes')) return app.fetch(request, env, context)
    return Response.json(memories.reduce((total, memory) => total + (memory.deref()?.buffer.byteLength ?? 0), 0))
  },
} satisfies ExportedHandler<object>
