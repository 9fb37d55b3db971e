import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { Batch } from "../logs/readers/log.ts";
import type { CatalogDocument } from "../metadata/document.ts";
import { InputError } from "../metadata/errors.ts";
import type { Request } from "../workload/job.ts";
import { Lane, packBatch } from "../workload/lanes.ts";
import type { Mode } from "../workload/modes/mode.ts";
import type { Lanes, Part } from "../workload/spread.ts";

export interface ThreadData extends Pick<Request, "settings" | "files"> {
  readonly modeName: string;
  /** A bundled catalog goes by its name alone. */
  readonly catalog: { readonly name: string; readonly document: CatalogDocument | undefined } | undefined;
}

/** Less SQL than this is answered before a thread could start. */
const START_LENGTH = 1024 * 1024;
/** Enough that a thread is not idle while the main one answers a batch of its own. */
const BATCHES_A_THREAD = 4;
/** The stack is that of the main thread, so that the same entries are nested too deeply. */
const LIMITS = { stackSizeMb: 1.15, maxYoungGenerationSizeMb: 24 };

class Thread {
  private readonly worker: Worker;
  private readonly waiting: { resolve(part: Part): void; reject(error: Error): void }[] = [];
  private isReady = false;
  private failure: Error | undefined;

  constructor(workerData: ThreadData) {
    this.worker = new Worker(new URL("thread.js", import.meta.url), { workerData, resourceLimits: LIMITS });
    this.worker.on("message", (part: Part | undefined) => {
      this.isReady = true;
      if (part !== undefined) this.waiting.shift()?.resolve(part);
    });
    this.worker.on("error", ({ message }: Error) => this.fail(message));
    this.worker.on("exit", (status) => this.fail(`it exited with ${status}`));
  }

  get isFree(): boolean {
    return this.isReady && this.waiting.length < BATCHES_A_THREAD;
  }

  take(batch: Batch): Promise<Part> {
    this.worker.postMessage(packBatch(batch));
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  check(): void {
    if (this.failure !== undefined) throw this.failure;
  }

  stop(): void {
    void this.worker.terminate();
  }

  private fail(cause: string): void {
    this.failure ??= new InputError(`A thread failed, so the output is not whole: ${cause}. Try --threads 1.`);
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
  }
}

/** Gives a batch to a free worker thread, or else answers it on this one. */
export class Threads implements Lanes {
  readonly room: number;
  private readonly count: number;
  private readonly mode: Mode;
  private readonly request: Request;
  private readonly own: Lane;
  private threads: Thread[] = [];
  private length = 0;

  constructor(count: number, mode: Mode, request: Request) {
    this.room = (BATCHES_A_THREAD + 2) * count;
    this.count = count;
    this.mode = mode;
    this.request = request;
    this.own = new Lane(mode.run, request);
  }

  /** Lets the threads' answers in, which they cannot be while this one is busy. */
  async pause(): Promise<void> {
    if (this.threads.length > 0) await setImmediate();
  }

  take(batch: Batch): Promise<Part> {
    for (const thread of this.threads) thread.check();
    if (batch.format === "script") return this.own.take(batch);
    if (this.threads.length === 0) this.startIfLong(batch);
    // Having no script before it is all that a file's start means to a lane.
    const alone = { ...batch, first: true };
    return this.threads.find(({ isFree }) => isFree)?.take(alone) ?? this.own.take(alone);
  }

  stop(): void {
    for (const thread of this.threads) thread.stop();
  }

  private startIfLong({ entries }: Batch): void {
    for (const { sql } of entries) this.length += sql.length;
    if (this.length < START_LENGTH) return;
    const { catalog, settings, files } = this.request;
    const sent = catalog && { name: catalog.name, document: catalog.bundled ? undefined : catalog.document };
    const data = { modeName: this.mode.name, catalog: sent, settings, files };
    this.threads = Array.from({ length: this.count - 1 }, () => new Thread(data));
  }
}
