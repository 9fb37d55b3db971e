import { plural } from "../../grammar/text.ts";
import { readText } from "../../logs/input/decode.ts";
import { type Estimate, type PlanReader, PlanTextReader } from "../../logs/readers/plan-text.ts";
import { InputError } from "../../metadata/errors.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";

const SAMPLE_LENGTH = 4096;

async function readerFor(sample: string): Promise<PlanReader> {
  if (!/<(\w+:)?ShowPlanXML\b/i.test(sample.slice(0, SAMPLE_LENGTH))) return new PlanTextReader();
  return new (await import("../../logs/readers/plan-xml.ts")).PlanXmlReader();
}

async function* readPlans(chunks: AsyncIterable<string>): AsyncGenerator<Estimate[]> {
  let reader: PlanReader | undefined;
  let unread = "";
  for await (const chunk of chunks) {
    unread += chunk;
    if (reader === undefined && unread.length < SAMPLE_LENGTH) continue;
    reader ??= await readerFor(unread);
    yield reader.push(unread, false);
    unread = "";
  }
  yield (reader ?? (await readerFor(unread))).push(unread, true);
}

async function* writeEstimates(job: Job, measure: keyof Estimate): AsyncGenerator<Progress> {
  // Plans give eight digits, so rounding to fourteen takes off only the noise of adding floats.
  const format = new Intl.NumberFormat("en", { useGrouping: false, maximumSignificantDigits: 14 });
  let unplanned = 0;
  for (const [log, decoding] of job.logs()) {
    const before = job.summary.entries;
    for await (const estimates of readPlans(readText(log, decoding))) {
      for (const estimate of estimates) {
        if (estimate.rows === undefined) unplanned++;
        else job.write("result", `${format.format(estimate[measure] ?? 0)}\n`);
      }
      job.summary.entries += estimates.length;
      yield job.flush();
    }
    if (job.summary.entries === before)
      throw new InputError(
        "The input has no plan: give SET SHOWPLAN_ALL output with $ or tabs between columns, or a .sqlplan file.",
      );
  }
  if (unplanned > 0)
    job.warn(
      `${plural(unplanned, "statement has", "statements have")} no estimate, as SET and USE do not, and no line.`,
    );
}

export const estimatedRows = (job: Job): AsyncGenerator<Progress> => writeEstimates(job, "rows");
export const estimatedIo = (job: Job): AsyncGenerator<Progress> => writeEstimates(job, "io");
