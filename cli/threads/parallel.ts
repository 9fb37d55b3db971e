import { setImmediate } from "node:timers/promises";
import type { BatchAnalyser } from "../../workload/pipeline/analyse.ts";
import type { Job } from "../../workload/pipeline/job.ts";
import type { Progress } from "../../workload/pipeline/output.ts";
import type { Plan } from "../../workload/pipeline/plan.ts";
import type { ReadBatch } from "../../workload/pipeline/read.ts";
import { mapBatch, mergeResult, type PartialResult } from "./partial-result.ts";
import type { ThreadPool } from "./pool.ts";

/** Each piece of a batch is sized to make about this much output, which bounds what waits to be written. */
const PIECE_OUTPUT = 512 * 1024;
const MAX_PIECE_ENTRIES = 512;

interface Pending {
  readonly piece: ReadBatch;
  readonly result: Promise<PartialResult>;
  isDone: boolean;
}

const lengthOf = ({ progress }: PartialResult): number =>
  progress.flatMap(({ output }) => Object.values(output)).reduce((sum, { length }) => sum + length, 0);

/** Shares batches among a pool's threads and this one, and merges their results in the log's order. */
export async function* runInParallel(
  job: Job,
  plan: Plan,
  analyser: BatchAnalyser,
  batches: AsyncGenerator<ReadBatch>,
  pool: ThreadPool,
): AsyncGenerator<Progress> {
  const queue: Pending[] = [];
  let size = 16;

  /** Merges the results that are done, and waits for more until only `keep` are pending. */
  async function* merge(keep: number): AsyncGenerator<Progress> {
    while (queue.length > keep || queue[0]?.isDone) {
      const { piece, result } = queue.shift() as Pending;
      const partial = await result;
      const { length } = piece.entries;
      if (length > 0) size = Math.min(MAX_PIECE_ENTRIES, Math.ceil((PIECE_OUTPUT * length) / lengthOf(partial)));
      await mergeResult(job, plan, piece, partial);
      yield* partial.progress;
    }
  }

  async function send(piece: ReadBatch): Promise<void> {
    const { format, entries } = piece;
    // A script stays on this thread, as each statement may rest on those before it. Other pieces stand alone.
    const batch = { format, entries, first: format !== "script" || piece.first };
    const taken = format === "script" ? undefined : pool.take(batch);
    const result = taken ?? Promise.resolve(await mapBatch(job, plan, analyser, batch));
    const pending = { piece, result, isDone: false };
    const finish = (): boolean => (pending.isDone = true);
    result.then(finish, finish);
    queue.push(pending);
    // The other threads' messages arrive only between turns of the event loop.
    await setImmediate();
  }

  for (;;) {
    const reading = batches.next().catch((error: unknown) => ({ error }));
    // A pipe may pause, so finished results are written while the next read is pending.
    while (queue[0] !== undefined && "progress" in (await Promise.race([reading, queue[0].result])))
      yield* merge(queue.length - 1);
    const next = await reading;
    // What came before a broken part of the log is still written.
    if ("error" in next || next.done) yield* merge(0);
    if ("error" in next) throw next.error;
    if (next.done) break;
    const { first, format, entries, warnings, unseen } = next.value;
    let start = 0;
    do {
      const end = start + size;
      await send({
        first: first && start === 0,
        format,
        entries: entries.slice(start, end),
        warnings: start === 0 ? warnings : [],
        unseen: end >= entries.length ? unseen : [],
      });
      yield* merge(pool.room);
      start = end;
    } while (start < entries.length);
  }
  for (const totals of await pool.totals()) plan.reduce?.totals?.(totals);
}
