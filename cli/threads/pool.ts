import { Worker } from "node:worker_threads";
import type { Batch } from "../../logs/readers/log.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { CatalogDocument } from "../../metadata/document.ts";
import { InputError } from "../../metadata/errors.ts";
import type { Request } from "../../workload/pipeline/job.ts";
import { type PackedBatch, packBatch } from "./packing.ts";
import type { PartialResult } from "./partial-result.ts";

/** A catalog as it is sent to a thread. A bundled one has no document, as the thread loads it by name. */
export interface SentCatalog {
  readonly name: string;
  readonly document: CatalogDocument | undefined;
}

export interface ThreadData extends Pick<Request, "settings" | "files" | "change"> {
  readonly modeName: string;
  readonly catalog: SentCatalog | undefined;
  readonly to: SentCatalog | undefined;
}

/** What a thread is asked for. It answers in order, after one message to say that it is ready. */
export type Order = PackedBatch | "totals";

/** A worker queues this many batches, so that it is not idle while the main thread answers one of its own. */
const BATCHES_A_THREAD = 4;
/** A worker's stack is as large as the main thread's, so that the same entries are nested too deeply. */
const LIMITS = { stackSizeMb: 1.15, maxYoungGenerationSizeMb: 24 };

class Thread {
  readonly worker: Worker;
  private readonly waiting: { resolve(answer: unknown): void; reject(error: Error): void }[] = [];
  isReady = false;
  private failure: Error | undefined;

  constructor(workerData: ThreadData) {
    this.worker = new Worker(new URL("thread.js", import.meta.url), { workerData, resourceLimits: LIMITS });
    this.worker.on("message", (answer: unknown) => {
      this.isReady = true;
      this.waiting.shift()?.resolve(answer);
    });
    this.worker.on("error", ({ message }: Error) => this.fail(message));
    this.worker.on("exit", (status) => this.fail(`it exited with ${status}`));
  }

  get isFree(): boolean {
    return this.isReady && this.waiting.length < BATCHES_A_THREAD;
  }

  ask(order: Order): Promise<unknown> {
    this.worker.postMessage(order);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  check(): void {
    if (this.failure !== undefined) throw this.failure;
  }

  private fail(cause: string): void {
    this.failure ??= new InputError(`A thread failed, so the output is not whole: ${cause}. Try --threads 1.`);
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
  }
}

const sent = (catalog: Catalog | undefined): SentCatalog | undefined =>
  catalog && { name: catalog.name, document: catalog.bundled ? undefined : catalog.document };

/** The worker threads that map batches beside the main one. `count` includes the main one. */
export class ThreadPool {
  /** How many batches may be pending at a time. */
  readonly room: number;
  private readonly threads: Thread[];

  constructor(count: number, modeName: string, { catalog, to, change, settings, files }: Request) {
    const data = { modeName, catalog: sent(catalog), to: sent(to), change, settings, files };
    this.room = (BATCHES_A_THREAD + 2) * count;
    this.threads = Array.from({ length: count - 1 }, () => new Thread(data));
  }

  /** Sends a batch to a free thread, or returns undefined if all are busy. */
  take(batch: Batch): Promise<PartialResult> | undefined {
    for (const thread of this.threads) thread.check();
    return this.threads.find(({ isFree }) => isFree)?.ask(packBatch(batch)) as Promise<PartialResult> | undefined;
  }

  totals(): Promise<unknown[]> {
    for (const thread of this.threads) thread.check();
    return Promise.all(this.threads.filter(({ isReady }) => isReady).map((thread) => thread.ask("totals")));
  }

  stop(): void {
    for (const { worker } of this.threads) void worker.terminate();
  }
}
