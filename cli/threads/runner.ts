import { BatchAnalyser } from "../../workload/pipeline/analyse.ts";
import type { Runner } from "../../workload/pipeline/job.ts";
import { readBatches } from "../../workload/pipeline/read.ts";
import { runBatch } from "../../workload/pipeline/run.ts";
import { scalingPolicy } from "./scaling-policy.ts";

/** A runner that starts on one thread, and moves to `count` once that pays, or at once for a long log if `isAskedFor`. */
export function threadedRunner(modeName: string, count: number, isAskedFor: boolean): Runner {
  return async function* (job, plan) {
    const analyser = new BatchAnalyser(job, plan);
    const callsForThreads = scalingPolicy(isAskedFor);
    const batches = readBatches(job);
    for await (const batch of batches) {
      yield* runBatch(job, plan, analyser, batch);
      if (!callsForThreads(batch, analyser.analyzer.misses, job.written)) continue;
      // Most runs never get here, and start sooner without this code.
      const [{ ThreadPool }, { runInParallel }] = await Promise.all([import("./pool.ts"), import("./parallel.ts")]);
      const pool = new ThreadPool(count, modeName, job.request);
      try {
        return yield* runInParallel(job, plan, analyser, batches, pool);
      } finally {
        pool.stop();
      }
    }
  };
}
