import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { mapQueries } from "../pipeline/run.ts";
import { answeredJson, answeredResult, type Result, skippedResult } from "../results.ts";

export function eachResult(job: Job, receive: (result: Result) => void): AsyncGenerator<Progress> {
  return mapQueries(job, {
    answered: (entry, analysis) => receive(answeredResult(entry, analysis)),
    skipped: (entry, error, catalog) => receive(skippedResult(entry, error, catalog)),
  });
}

export function parseMode(job: Job): AsyncGenerator<Progress> {
  return mapQueries(job, {
    answered: (entry, analysis, out) => out.write("result", `${answeredJson(entry, analysis)}\n`),
    skipped: (entry, error, catalog, out) =>
      out.write("result", `${JSON.stringify(skippedResult(entry, error, catalog))}\n`),
  });
}
