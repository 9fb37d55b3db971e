// A worker thread: it maps the batches that `pool.ts` sends it.

import { on } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Catalog } from "../../metadata/catalog.ts";
import type { BundledName } from "../../metadata/releases.ts";
import type { Mode } from "../../workload/modes/mode.ts";
import { MODES } from "../../workload/modes/table.ts";
import { BatchAnalyser } from "../../workload/pipeline/analyse.ts";
import { Job } from "../../workload/pipeline/job.ts";
import type { Progress } from "../../workload/pipeline/output.ts";
import type { Plan } from "../../workload/pipeline/plan.ts";
import { loadBundled } from "../bundled.ts";
import { unpackBatch } from "./packing.ts";
import { mapBatch } from "./partial-result.ts";
import type { Order, SentCatalog, ThreadData } from "./pool.ts";

const open = async (sent: SentCatalog | undefined): Promise<Catalog | undefined> =>
  sent && (sent.document === undefined ? loadBundled(sent.name as BundledName) : new Catalog(sent.name, sent.document));

/** A runner that applies the mode's plan to the batches that the main thread sends, until the thread is ended. */
async function* serve(job: Job, plan: Plan): AsyncGenerator<Progress> {
  const port = parentPort as MessagePort;
  const analyser = new BatchAnalyser(job, plan);
  const orders = on(port, "message") as AsyncIterable<[Order]>;
  port.postMessage("ready");
  for await (const [order] of orders)
    port.postMessage(
      order === "totals" ? plan.map.totals?.() : await mapBatch(job, plan, analyser, unpackBatch(order)),
    );
  yield job.flush();
}

const { modeName, catalog, to, ...rest } = workerData as ThreadData;
const { run } = MODES.find(({ name }) => name === modeName) as Mode;
const catalogs = { catalog: await open(catalog), to: await open(to) };
await run(new Job({ ...rest, ...catalogs, logs: [], sideFiles: {}, loadBundled, runner: serve })).next();
