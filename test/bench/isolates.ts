import { join } from "node:path";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { unstable_getMiniflareWorkerOptions } from "wrangler";
import { bundledRecords } from "../../scripts/fill-kv.ts";
import { QUIET, ROOT, runTool } from "../../scripts/tools.ts";

export const TOKEN = "bench";

const FOLDER = join(ROOT, ".wrangler", "bench");

export async function bundleWorker() {
  Object.assign(process.env, QUIET);
  await runTool("wrangler", ["deploy", "--dry-run", "--outdir", FOLDER], true);
}

/** Starts copies of the bundled Worker in one workerd. Each is an isolate of its own, and they share a KV. */
export async function startIsolates(count, more = {}) {
  const { assets, ...options } = unstable_getMiniflareWorkerOptions(join(ROOT, "wrangler.toml")).workerOptions;
  const workers = Array.from({ length: count }, (_, at) => ({
    ...options,
    name: `isolate${at}`,
    modules: [{ type: "ESModule", path: join(FOLDER, "worker.js") }],
    modulesRoot: FOLDER,
    kvNamespaces: { STORE: "store" },
    bindings: { ...options.bindings, AUTOPARSE_TOKEN: TOKEN },
    unsafeDirectSockets: [{ host: "127.0.0.1", port: 0 }],
  }));
  const miniflare = new Miniflare(convertV4MiniflareOptions({ host: "127.0.0.1", cf: false, workers, ...more }));
  const start = performance.now();
  await miniflare.ready;
  const startUp = performance.now() - start;
  const store = await miniflare.getKVNamespace("STORE", "isolate0");
  for (const { key, value, metadata } of await bundledRecords()) await store.put(key, value, { metadata });
  const urls = await Promise.all(workers.map(({ name }) => miniflare.unsafeGetDirectURL(name)));
  return { miniflare, urls, startUp };
}
