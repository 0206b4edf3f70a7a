/** The bindings. Any of them may be missing. */
export interface Env {
  POSTS?: KVNamespace
  CARDS?: R2Bucket
  ASSETS?: Fetcher
  ORIGIN?: string
  OG_ADMIN_TOKEN?: string
  OG_PREVIEW?: string
}

type FaultSource = 'kv' | 'r2' | 'cache' | 'origin' | 'image' | 'render' | 'worker'

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

/** One request, with what the layers below the routes need of it. */
export class Visit {
  readonly request: Request
  readonly url: URL
  readonly env: Env
  readonly waitUntil: (work: Promise<unknown>) => void
  /** How many requests the site has been sent for it. */
  fetches = 0
  readonly #logged = new Map<FaultSource, string>()

  constructor(request: Request, env: Env, waitUntil: (work: Promise<unknown>) => void) {
    this.request = request
    this.url = new URL(request.url)
    this.env = env
    this.waitUntil = waitUntil
  }

  /** Writes one structured line for each thing that fails, however often it does in this request. */
  fault(source: FaultSource, error: unknown): void {
    if (this.#logged.has(source)) return
    this.#logged.set(source, messageOf(error))
    const line = JSON.stringify({ event: 'edgecard.fault', source, path: this.url.pathname, cause: messageOf(error) })
    const token = this.env.OG_ADMIN_TOKEN
    console.error(token ? line.replaceAll(token, '[token]') : line)
  }

  get faults(): string[] {
    return [...this.#logged.values()]
  }
}
