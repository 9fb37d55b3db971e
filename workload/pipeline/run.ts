// The way from bytes to output: read batches, analyse and map each entry, reduce the results, and write.

import type { AccessSummary } from "../../analysis/access/access-summary.ts";
import { EVERYTHING, QUERIES } from "../../analysis/analyzer.ts";
import type { Usage } from "../../analysis/roles.ts";
import { BatchAnalyser } from "./analyse.ts";
import type { Job } from "./job.ts";
import type { Progress } from "./output.ts";
import type { Mapper, Plan } from "./plan.ts";
import { type ReadBatch, readBatches } from "./read.ts";

export function reduceUnseen({ catalogs }: Job, { reduce }: Plan, { unseen }: ReadBatch): void {
  for (const text of unseen) for (const catalog of catalogs) reduce?.unseen?.(text, catalog);
}

/** Takes one batch through the later stages, on this thread. */
export async function* runBatch(
  job: Job,
  plan: Plan,
  analyser: BatchAnalyser,
  batch: ReadBatch,
): AsyncGenerator<Progress> {
  for (const warning of batch.warnings) job.warn(warning);
  yield* analyser.analyse(batch, job, plan.reduce);
  reduceUnseen(job, plan, batch);
  yield job.flush();
}

async function* runOnOneThread(job: Job, plan: Plan): AsyncGenerator<Progress> {
  const analyser = new BatchAnalyser(job, plan);
  for await (const batch of readBatches(job)) yield* runBatch(job, plan, analyser, batch);
}

/** Takes a job's log through a mode's plan. */
export function runPlan<Answer, Result, Totals>(
  job: Job,
  plan: Plan<Answer, Result, Totals>,
): AsyncGenerator<Progress> {
  const { catalog, runner = runOnOneThread } = job.request;
  if (plan.question.followsCalls && catalog !== undefined) {
    // These modes have something to say of the catalog even if the log is empty.
    job.use(catalog);
    if (!catalog.bundled && !catalog.knowsRoutines)
      job.summary.notes.push(
        `${catalog.name} holds no procedures, triggers or computed columns, so what those read is not seen. A catalog made from T-SQL scripts by this release has them.`,
      );
  }
  return runner(job, plan);
}

/** Runs a mapper over the queries of each entry. */
export const mapQueries = (job: Job, map: Mapper<Usage, unknown, never>): AsyncGenerator<Progress> =>
  runPlan(job, { question: QUERIES, map });

/** Runs a mapper over everything that each entry may read or write. */
export const mapAccesses = (job: Job, map: Mapper<AccessSummary, unknown, never>): AsyncGenerator<Progress> =>
  runPlan(job, { question: EVERYTHING, map });
