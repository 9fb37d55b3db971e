import { Fault, type SkipCode } from "../grammar/skip.ts";
import type { Entry } from "../logs/readers/entry.ts";
import type { Batch } from "../logs/readers/log.ts";
import { Job, type Progress, type Request } from "./job.ts";
import type { Part } from "./spread.ts";
import { emptySummary } from "./summary.ts";

/** Runs a mode on the batches that it is handed, one after the other, and gives back what the mode made of each. */
export class Lane {
  private readonly job: Job;
  private readonly run: AsyncGenerator<Progress>;
  private batch: Batch | undefined;
  private last: Promise<unknown>;

  constructor(run: (job: Job) => AsyncGenerator<Progress>, request: Omit<Request, "logs" | "sideFiles">) {
    this.job = new Job({ ...request, logs: [], sideFiles: {}, lanes: undefined, handed: this.handed() });
    this.run = run(this.job);
    // What a mode writes before its first entry, such as a header, is the whole run's to write.
    this.last = this.answer({ first: true, format: "lines", entries: [] });
  }

  take(batch: Batch): Promise<Part> {
    const part = this.last.then(() => this.answer(batch));
    this.last = part;
    return part;
  }

  private async *handed(): AsyncGenerator<Batch> {
    while (this.batch !== undefined) yield this.batch;
  }

  private async answer(batch: Batch): Promise<Part> {
    const { job } = this;
    const progress: Progress[] = [];
    this.batch = batch;
    const done = job.batchesDone + 1;
    while (job.batchesDone < done) progress.push((await this.run.next()).value);
    const summary = { ...job.summary };
    Object.assign(job.summary, emptySummary());
    return { progress, summary, marks: [...job.marks] };
  }
}

interface SentFault {
  readonly code: SkipCode;
  readonly message: string;
  readonly offset: number;
  readonly hint?: string | undefined;
}

const sent = ({ code, message, offset, hint }: Fault): SentFault => ({ code, message, offset, hint });

/** A batch as text, which crosses to another thread several times faster than its objects do. */
export function packBatch(batch: Batch): string {
  const entries = batch.entries.map((entry) => (entry.fault ? { ...entry, fault: sent(entry.fault) } : entry));
  return JSON.stringify({ ...batch, entries });
}

export function unpackBatch(text: string): Batch {
  const batch = JSON.parse(text) as Batch;
  const entries = batch.entries.map((entry): Entry => {
    const { fault } = entry;
    return fault ? { ...entry, fault: new Fault(fault.code, fault.message, fault.offset, fault.hint) } : entry;
  });
  return { ...batch, entries };
}
