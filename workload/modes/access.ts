import { perSummary, transitiveAccessesOf } from "../../analysis/access/access-summary.ts";
import { type Access, accessesOf } from "../../analysis/access/accesses.ts";
import { type AccessResult, accessAnswer, accessSkip } from "../access-results.ts";
import { csvCells, csvText } from "../csv-text.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { mapAccesses } from "../pipeline/run.ts";

const ENTRY_COLUMNS = ["entry", "executions", "time", "login", "application", "host", "complete"];
const ACCESS_COLUMNS = ["table", "column", "role", "writes", "filter", "star", "via"];

const sizeOf = (accesses: readonly Access[]): number =>
  accesses.reduce((size, { via }) => size + 200 + 8 * via.length, 0);

export function eachAccessResult(job: Job, receive: (result: AccessResult) => void): AsyncGenerator<Progress> {
  const listOf = perSummary((summary) => accessesOf(transitiveAccessesOf(summary)), sizeOf);
  return mapAccesses(job, {
    answered: (entry, { answer }) => receive(accessAnswer(entry, answer.warnings, listOf(answer))),
    skipped: (entry, error) => receive(accessSkip(entry, error)),
  });
}

function asJson(job: Job): AsyncGenerator<Progress> {
  const jsonOf = perSummary(
    (summary) => JSON.stringify(accessesOf(transitiveAccessesOf(summary))),
    ({ length }) => length,
  );
  return mapAccesses(job, {
    answered(entry, { answer }, out): void {
      const head = JSON.stringify(accessAnswer(entry, answer.warnings, [])).slice(0, -"[]}".length);
      out.write("result", `${head}${jsonOf(answer)}}\n`);
    },
    skipped: (entry, error, _, out) => out.write("result", `${JSON.stringify(accessSkip(entry, error))}\n`),
  });
}

function accessRow({ table, column, role, writes, filter, star, via }: Access): string {
  return csvText([[table, column, role, writes.join(" "), String(filter), String(star), via.join(" > ")]]);
}

function asCsv(job: Job): AsyncGenerator<Progress> {
  // The empty first part lets one join put the entry's cells in front of every row.
  const rowsOf = perSummary(
    (summary) => ["", ...accessesOf(transitiveAccessesOf(summary)).map(accessRow)],
    (own) => own.join().length,
  );
  job.write("result", csvText([[...ENTRY_COLUMNS, ...ACCESS_COLUMNS]]));
  return mapAccesses(job, {
    answered({ index, executions, time = null, login = null, application = null, host = null }, { answer }, out): void {
      const cells = csvCells([index, executions, time, login, application, host, String(answer.warnings.length === 0)]);
      out.write("result", rowsOf(answer).join(`${cells},`));
    },
  });
}

export const accessMode = (job: Job): AsyncGenerator<Progress> =>
  job.request.settings.format === "json" ? asJson(job) : asCsv(job);
