import { bypassLine } from "../bypass-line.ts";
import type { Job, Progress } from "../job.ts";

export function bypass(job: Job): AsyncGenerator<Progress> {
  return job.analyzeAll({
    answered(entry, { answer: usage }): void {
      if (entry.rows === undefined) job.summary.unknownYields++;
      job.write("result", `${bypassLine(entry.rows, usage)}\n`);
      job.writeYield(entry);
    },
  });
}
