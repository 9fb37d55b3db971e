import { detach } from "../../grammar/text.ts";
import type { Batch } from "../../logs/readers/log.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import type { BundledName } from "../../metadata/releases.ts";
import type { BatchAnalyser } from "../../workload/pipeline/analyse.ts";
import type { Job } from "../../workload/pipeline/job.ts";
import { OutputBuffer, type OutputFile, type OutputMark, type Progress } from "../../workload/pipeline/output.ts";
import type { Plan } from "../../workload/pipeline/plan.ts";
import type { ReadBatch } from "../../workload/pipeline/read.ts";
import { reduceUnseen } from "../../workload/pipeline/run.ts";
import { addPart, type Summary } from "../../workload/summary.ts";

/** What one thread made of one batch. It is plain data, so that it can cross to the main thread. */
export interface PartialResult {
  readonly progress: Progress[];
  readonly summary: Summary;
  readonly marks: ReadonlySet<OutputMark>;
  /** For a plan with a reducer: the mapper's result for each entry that was answered. */
  readonly results: readonly unknown[];
}

export async function mapBatch(job: Job, plan: Plan, analyser: BatchAnalyser, batch: Batch): Promise<PartialResult> {
  const out = new OutputBuffer(job.request.files);
  const results: unknown[] = [];
  const progress: Progress[] = [];
  const collector = plan.reduce && { answered: (_: unknown, result: unknown) => results.push(result) };
  for await (const made of analyser.analyse(batch, out, collector)) progress.push(made);
  progress.push(out.flush());
  // Output is a chain of many small strings, which would slow each garbage collection while it waits for its turn.
  for (const { output } of progress)
    for (const [file, text] of Object.entries(output)) output[file as OutputFile] = detach(text);
  return { progress, summary: out.summary, marks: out.marks, results };
}

/** Adds a batch's result to the job, just as `runBatch` would have. */
export async function mergeResult(job: Job, plan: Plan, batch: ReadBatch, partial: PartialResult): Promise<void> {
  const { progress, summary, marks, results } = partial;
  for (const warning of batch.warnings) job.warn(warning);
  addPart(job.summary, summary);
  for (const mark of marks) job.mark(mark);
  for (const name of summary.catalogs) job.use(job.request.catalog ?? (await job.load(name as BundledName)));
  const errors = new Map(progress.flatMap(({ skipped }) => skipped.map(({ index, error }) => [index, error])));
  let at = 0;
  for (const entry of plan.reduce === undefined ? [] : batch.entries) {
    const error = errors.get(entry.index);
    const catalog = job.catalogOf(entry) as Catalog;
    if (error === undefined) plan.reduce?.answered(entry, results[at++], catalog);
    else plan.reduce?.skipped?.(entry, error, catalog);
  }
  reduceUnseen(job, plan, batch);
}
