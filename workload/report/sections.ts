import { plural } from "../../grammar/text.ts";
import type { Cell } from "../text-table.ts";
import { EARLIER_REPORT, type Report, touches } from "./document.ts";
import type { ReachedObject } from "./reached-document.ts";

/** A report as plain tables. The text, the CSV and the page all show these. */
export interface Section {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

export type SectionName =
  | "tables"
  | "columns"
  | "templates"
  | "columnSets"
  | "unread"
  | "unused"
  | "untouched"
  | "writes"
  | "clients"
  | "functions"
  | "questionableYields"
  | "skips"
  | "skipExamples";

export const formatTime = (time: string): string => time.slice(0, 16).replace("T", " ");

const yesOrNo = (flag: boolean): string => (flag ? "yes" : "no");

const writesTo = ({ inserts, updates, deletes }: ReachedObject): number => inserts + updates + deletes;

export function writtenTables({ reached = [] }: Report): ReachedObject[] {
  return reached.filter((object) => writesTo(object) > 0).sort((a, b) => writesTo(b) - writesTo(a));
}

/** How much of the log could be seen, and what time it covers. It stands beside every list of what is not used. */
export function coverageOf(report: Report): string {
  const { executions = report.entries, skippedExecutions = report.skipped } = report;
  const { harmlessExecutions = 0, incomplete = 0, first, last } = report;
  const share = (count: number): string => {
    const percent = (100 * count) / executions;
    return `${count.toLocaleString("en")}${count === 0 ? "" : percent < 0.1 ? " (under 0.1%)" : ` (${percent.toFixed(1)}%)`}`;
  };
  const span =
    first && last
      ? `The log runs from ${formatTime(first)} to ${formatTime(last)}.`
      : "The log does not say what time it covers.";
  const harmless =
    harmlessExecutions === 0
      ? ""
      : `Another ${plural(harmlessExecutions, "touches", "touch")} no table (SELECT 1 and the like). `;
  return `Of ${plural(executions, "execution")}, ${share(skippedExecutions - harmlessExecutions)} could not be seen at all and ${share(incomplete)} only in part. ${harmless}${span}`;
}

export const UNUSED_LEGEND =
  "written: inserted or updated. needed: by a key, constraint, index or module. doubtful: named in text that could not be seen. Whatever runs outside this log may read any of them.";

export function sectionsOf(report: Report): Record<SectionName, Section> {
  const columns = report.tables
    .flatMap((table) => table.columns.map((column) => ({ table: table.name, ...column })))
    .sort((a, b) => touches(b) - touches(a));
  return {
    tables: {
      title: "Tables",
      header: ["table", "entries", "S", "W", "F", "bytes"],
      rows: report.tables.map(({ name, entries, S, W, F, bytes }) => [name, entries, S, W, F, bytes]),
    },
    columns: {
      title: "Columns",
      header: ["table", "column", "S", "W", "F", "width", "bytes"],
      rows: columns.map(({ table, name, S, W, F, width, bytes }) => [table, name, S, W, F, width, bytes]),
    },
    templates: {
      title: "Templates",
      header: ["entries", "rows", "elapsed", "text"],
      rows: report.templates.items.map(({ template, count, rows, elapsed }) => [count, rows, elapsed, template]),
    },
    columnSets: {
      title: "Columns read together",
      header: ["table", "entries", "columns", "text"],
      rows: report.columnSets.items.map((set) => [set.table, set.count, set.columns.length, set.columns.join(", ")]),
    },
    unread: {
      title: "Unread columns, by table or view",
      header: ["table", "columns", "text"],
      rows: report.tables
        .filter(({ unread }) => unread.length > 0)
        .map(({ name, unread }) => [name, unread.length, unread.join(", ")]),
    },
    unused: {
      title: "Columns that the log does not read",
      header: ["table", "column", "written", "needed", "doubtful"],
      rows: (report.unused ?? []).flatMap(({ table, unread, ...flags }) => {
        const sets = [flags.written, flags.needed, flags.doubtful].map((names) => new Set(names));
        return unread.map((column) => [table, column, ...sets.map((names) => yesOrNo(names.has(column)))]);
      }),
    },
    untouched: {
      title: "Objects that the log does not reach",
      header: ["object", "kind", "doubtful"],
      rows: (report.untouched ?? []).map(({ name, kind, doubtful }) => [name, kind, yesOrNo(doubtful)]),
    },
    writes: {
      title: "Writes",
      header: ["table", "inserts", "updates", "deletes"],
      rows: writtenTables(report).map(({ name, inserts, updates, deletes }) => [name, inserts, updates, deletes]),
    },
    clients: {
      title: "Clients",
      header: ["login", "application", "executions"],
      rows: (report.clients ?? []).map(({ login, application, executions }) => [login, application, executions]),
    },
    functions: {
      title: "Functions",
      header: ["function", "kind", "entries"],
      rows: report.functions.map(({ name, kind, entries }) => [name, kind, entries]),
    },
    questionableYields: {
      title: "Questionable yields",
      header: ["entry", "rows"],
      rows: report.questionableYields.first.map(({ index, rows }) => [index, rows]),
    },
    skips: {
      title: "Skipped entries",
      header: ["code", "entries"],
      rows: report.skips.map(({ code, count }) => [code, count]),
    },
    skipExamples: {
      title: "Examples of skipped entries",
      header: ["entry", "code", "message", "text"],
      rows: report.skips.flatMap(({ code, examples }) =>
        examples.map(({ index, message, hint, sql }) => [
          index,
          code,
          hint === undefined ? message : `${message} ${hint}`,
          sql,
        ]),
      ),
    },
  };
}

export const yieldsCaveat = ({ questionableYields: { count, first } }: Report): string | false =>
  count > first.length && `Of ${plural(count, "questionable yield")}, the first ${first.length} are listed.`;

/** What a reader must know before quoting the numbers. */
export function caveatsOf(report: Report): string[] {
  const { unknownRows, warnings, templates, columnSets, tables } = report;
  const unsized = tables.flatMap(({ columns }) => columns.filter(({ S, width }) => S > 0 && width === null)).length;
  const cut = (what: string, missed: number): string | false =>
    missed > 0 &&
    `The list of ${what} is cut. Any one, listed or not, may have up to ${plural(missed, "more entry", "more entries")}.`;
  return [
    ...(report.notes ?? (report.version === 1 ? [EARLIER_REPORT] : [])),
    unknownRows > 0 &&
      `${plural(unknownRows, "answered entry has", "answered entries have")} no row count, which leaves rows and bytes too low.`,
    unsized > 0 &&
      `${plural(unsized, "returned column has", "returned columns have")} no known width, which leaves bytes too low.`,
    cut("templates", templates.missed),
    cut("column sets", columnSets.missed),
    yieldsCaveat(report),
    warnings > 0 &&
      `The run that made this report printed ${plural(warnings, "warning")}, which the report does not hold.`,
  ].filter((caveat) => caveat !== false);
}
