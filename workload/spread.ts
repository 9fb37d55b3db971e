import type { Batch } from "../logs/readers/log.ts";
import type { Progress } from "./job.ts";
import type { Summary } from "./summary.ts";

/** What a lane made of one batch. */
export interface Part {
  readonly progress: Progress[];
  readonly summary: Summary;
  readonly marks: readonly string[];
}

/** A host's means to answer several batches at once. */
export interface Lanes {
  /** How many batches may be out at a time. */
  readonly room: number;
  /** Scripts must all go to one lane, as each statement may rest on those before it. */
  take(batch: Batch): Promise<Part>;
  /** Comes after each batch that is handed out. */
  pause(): Promise<void>;
}

/** Each batch is sized by the one before it to make about this much output, which bounds what waits to be written. */
const PART_LENGTH = 512 * 1024;
const MAX_ENTRIES = 512;

interface Out {
  readonly part: Promise<Part>;
  readonly entries: number;
  /** What the reader warned of before it gave the batch. */
  readonly warnings: readonly string[];
  isBack: boolean;
}

const lengthOf = ({ progress }: Part): number =>
  progress.flatMap(({ output }) => Object.values(output)).reduce((sum, { length }) => sum + length, 0);

/** Hands batches to lanes, and gives their parts in the log's order. `warnings` is where the reader puts its own. */
export async function* spread(
  batches: AsyncGenerator<Batch>,
  lanes: Lanes,
  warnings: string[],
): AsyncGenerator<{ readonly part: Part; readonly warnings: readonly string[] }> {
  const queue: Out[] = [];
  let size = 16;

  async function* collect(keep: number): ReturnType<typeof spread> {
    while (queue.length > keep || queue[0]?.isBack) {
      const out = queue.shift() as Out;
      const part = await out.part;
      if (out.entries > 0) size = Math.min(MAX_ENTRIES, Math.ceil((PART_LENGTH * out.entries) / lengthOf(part)));
      yield { part, warnings: out.warnings };
    }
  }

  function send(batch: Batch): void {
    const out = { part: lanes.take(batch), entries: batch.entries.length, warnings: warnings.splice(0), isBack: false };
    const arrive = (): void => {
      out.isBack = true;
    };
    out.part.then(arrive, arrive);
    queue.push(out);
  }

  for (;;) {
    const reading = batches.next().catch((error: unknown) => ({ error }));
    // A pipe may pause, and what is answered meanwhile should not wait for it.
    while (queue[0] !== undefined && "progress" in (await Promise.race([reading, queue[0].part])))
      yield* collect(queue.length - 1);
    const next = await reading;
    if ("error" in next || next.done) {
      // What came before a broken part of the log is still written.
      yield* collect(0);
      if ("error" in next) throw next.error;
      return;
    }
    const { first, format, entries } = next.value;
    let at = 0;
    do {
      send({ first: first && at === 0, format, entries: entries.slice(at, at + size) });
      at += size;
      await lanes.pause();
      yield* collect(lanes.room);
    } while (at < entries.length);
  }
}
