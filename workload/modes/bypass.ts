import { bypassLine } from "../bypass-line.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { mapQueries } from "../pipeline/run.ts";

export function bypass(job: Job): AsyncGenerator<Progress> {
  return mapQueries(job, {
    answered(entry, { answer: usage }, out): void {
      if (entry.rows === undefined) out.summary.unknownYields++;
      out.write("result", `${bypassLine(entry.rows, usage)}\n`);
      out.writeYield(entry);
    },
  });
}
