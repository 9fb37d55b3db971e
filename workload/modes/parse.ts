import type { Job, Progress } from "../job.ts";
import { answeredJson, answeredResult, type Result, skippedResult } from "../results.ts";

export function eachResult(job: Job, receive: (result: Result) => void): AsyncGenerator<Progress> {
  return job.analyzeAll({
    answered: (entry, analysis) => receive(answeredResult(entry, analysis)),
    skipped: (entry, error, catalog) => receive(skippedResult(entry, error, catalog)),
  });
}

export function parseMode(job: Job): AsyncGenerator<Progress> {
  return job.analyzeAll({
    answered: (entry, analysis) => job.write("result", `${answeredJson(entry, analysis)}\n`),
    skipped: (entry, error, catalog) =>
      job.write("result", `${JSON.stringify(skippedResult(entry, error, catalog))}\n`),
  });
}
