import type { Content } from "../../logs/input/bytes.ts";
import { type Decoding, readAllText } from "../../logs/input/decode.ts";
import { InputError, parseJson } from "../../metadata/errors.ts";
import type { Job, Progress } from "../job.ts";
import { EARLIER_REPORT, type Report } from "../report/document.ts";
import { REPORT_FORMATS } from "../report/formats.ts";
import { ReportTally } from "../report/tally.ts";

/** Far more than a report's cut lists can fill. It stops a log that is given by mistake from being read whole. */
const MAX_REPORTS_LENGTH = 64 * 1024 * 1024;

/** The reports in a file: one, laid out in any way, or one a line, as `cat` leaves them. */
async function reportsIn(content: Content, decoding: Decoding): Promise<Report[]> {
  const { readReport } = await import("../report/stored-form.ts");
  const text = (await readAllText(content, decoding, MAX_REPORTS_LENGTH)).trim();
  if (!text.startsWith("{")) throw new InputError("merge takes reports in JSON, as report --format json writes them.");
  return text.split(/(?<=\})\n+(?=\{)/).map((part) => readReport(parseJson(part, "The report")));
}

async function* tallyInput(job: Job, tally: ReportTally): AsyncGenerator<Progress> {
  if (job.request.settings.merge) {
    for (const [content, decoding] of job.logs())
      for (const report of await reportsIn(content, decoding)) tally.addReport(report);
    const { entries, skipped, skips, catalogs, unused } = tally.toReport();
    Object.assign(job.summary, {
      entries,
      skipped,
      catalogs,
      notes: unused === undefined ? [EARLIER_REPORT] : [],
      skippedByCode: Object.fromEntries(skips.map(({ code, count }) => [code, count])),
    });
    return;
  }
  yield* job.followAll({
    answered: (entry, analysis) => tally.addAnswer(entry, analysis),
    skipped: (entry, error, catalog) => tally.addSkip(entry, error, catalog),
    unseen: (text, catalog) => tally.addUnseen(text, catalog),
  });
  tally.addRun(job.catalogs, job.summary.warningCount, job.summary.notes);
}

/** The report of a job's input. `onProgress` is called after each batch. */
export async function buildReport(job: Job, onProgress?: (progress: Progress) => unknown): Promise<Report> {
  const tally = new ReportTally(job.request.settings.expandViews);
  for await (const progress of tallyInput(job, tally)) await onProgress?.(progress);
  return tally.toReport();
}

export async function* reportMode(job: Job): AsyncGenerator<Progress> {
  const tally = new ReportTally(job.request.settings.expandViews);
  yield* tallyInput(job, tally);
  job.write("result", await REPORT_FORMATS[job.request.settings.format ?? "json"].write(tally.toReport()));
  yield job.flush();
}
