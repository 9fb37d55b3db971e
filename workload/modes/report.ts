import type { AccessSummary } from "../../analysis/access/access-summary.ts";
import { EVERYTHING } from "../../analysis/analyzer.ts";
import type { Content } from "../../logs/input/bytes.ts";
import { type Decoding, readAllText } from "../../logs/input/decode.ts";
import { InputError, parseJson } from "../../metadata/errors.ts";
import type { Settings } from "../options.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import type { Plan } from "../pipeline/plan.ts";
import { runPlan } from "../pipeline/run.ts";
import type { AccessTotals } from "../report/access-tally.ts";
import { EARLIER_REPORT, type Report } from "../report/document.ts";
import { REPORT_FORMATS } from "../report/formats.ts";
import { sampleOfSummary, textSampler } from "../report/samples.ts";
import { type EntryFacts, ReportTally } from "../report/tally.ts";
import { unseenTexts } from "../skips.ts";
import { templateKey } from "../template-key.ts";

/** Far more than a report's cut lists can fill. It stops a log that is given by mistake from being read whole. */
const MAX_REPORTS_LENGTH = 64 * 1024 * 1024;

/** The reports in a file: one, laid out in any way, or one a line, as `cat` leaves them. */
async function reportsIn(content: Content, decoding: Decoding): Promise<Report[]> {
  const { readReport } = await import("../report/stored-form.ts");
  const text = (await readAllText(content, decoding, MAX_REPORTS_LENGTH)).trim();
  if (!text.startsWith("{")) throw new InputError("merge takes reports in JSON, as report --format json writes them.");
  return text.split(/(?<=\})\n+(?=\{)/).map((part) => readReport(parseJson(part, "The report")));
}

function planFor(tally: ReportTally, settings: Settings): Plan<AccessSummary, EntryFacts, AccessTotals> {
  const { accesses } = tally;
  const sampleOfText = textSampler(settings);
  let isScript = false;
  return {
    question: EVERYTHING,
    map: {
      startFile(format): void {
        isScript = format === "script";
      },
      answered: (entry, { template, answer }) => ({
        template: templateKey(template),
        footprint: accesses.add(entry, answer),
        summary: isScript ? answer : undefined,
      }),
      skipped(entry, error, catalog): void {
        for (const text of unseenTexts(entry, error)) accesses.unresolved.add(text, catalog);
      },
      totals: () => accesses.toTotals(),
    },
    reduce: {
      answered: (entry, facts, catalog) =>
        tally.addAnswer(entry, facts, () =>
          facts.summary ? sampleOfSummary(facts.summary) : sampleOfText(entry, catalog),
        ),
      skipped: (entry, error) => tally.addSkip(entry, error),
      unseen: (text, catalog) => accesses.unresolved.add(text, catalog),
      totals: (totals) => accesses.addTotals(totals),
    },
  };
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
  yield* runPlan(job, planFor(tally, job.request.settings));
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
  const { settings } = job.request;
  job.write("result", await REPORT_FORMATS[settings.format ?? "json"].write(tally.toReport(), settings));
  yield job.flush();
}
