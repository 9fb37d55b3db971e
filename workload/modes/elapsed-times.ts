import { plural } from "../../grammar/text.ts";
import { readText } from "../../logs/input/decode.ts";
import { TIMING_LANGUAGES, type Timing, TimingReader } from "../../logs/readers/timings.ts";
import { InputError } from "../../metadata/errors.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";

/** The original AutoParse dropped the first two timings, which come from the statements that turn timing on. */
const DEFAULT_SKIP = 2;

async function* sumTimings(job: Job, groupSize: number): AsyncGenerator<Progress> {
  const { skip = DEFAULT_SKIP } = job.request.settings;
  for (const [log, decoding] of job.logs()) {
    const reader = new TimingReader();
    const warningsBefore = job.summary.warnings.length;
    let group: Timing[] = [];
    let found = 0;
    for await (const chunk of readText(log, decoding)) {
      for (const timing of reader.push(chunk)) {
        if (++found <= skip || group.push(timing) < groupSize) continue;
        job.write(
          "result",
          `${group.reduce((sum, { cpu }) => sum + cpu, 0)},${group.reduce((sum, { elapsed }) => sum + elapsed, 0)}\n`,
        );
        group = [];
      }
      yield job.flush();
    }
    reader.finish();
    job.summary.entries += found;
    if (found === 0) {
      // A failed run has no summary, and the cause may be garbled text.
      const garbled = job.summary.warnings.slice(warningsBefore).join(" ");
      throw new InputError(
        `The input has no "Execution Times" block of SET STATISTICS TIME in ${TIMING_LANGUAGES}. ${garbled}`.trim(),
      );
    }
    if (found <= skip)
      job.warn(
        `Dropping the first ${skip} leaves none of the ${plural(found, "entry", "entries")}. Use --skip 0 to keep all.`,
      );
    else if (skip > 0)
      job.summary.notes.push(`Dropped the first ${plural(skip, "entry", "entries")}. --skip changes that.`);
    if (group.length > 0) job.warn(`The last pair is incomplete: entry ${found} has no partner, and is left out.`);
  }
}

export const elapsedTimes = (job: Job): AsyncGenerator<Progress> => sumTimings(job, 1);
export const elapsedPairs = (job: Job): AsyncGenerator<Progress> => sumTimings(job, 2);
