import { csvText } from "../csv-text.ts";
import type { Report } from "./document.ts";
import { caveatsOf, coverageOf, type Section, sectionsOf } from "./sections.ts";

// biome-ignore format: word lists read best packed
const COLUMNS = [
  "table", "column", "entries", "S", "W", "F", "width", "bytes", "rows", "elapsed", "columns", "function", "kind", "code",
  "entry", "message", "text", "executions", "skipped", "incomplete", "first", "last", "written", "needed", "doubtful",
  "object", "inserts", "updates", "deletes", "login", "application",
];

/** One table for the whole report. Filter on `section`; a row fills only the columns of its section. */
export function reportCsv(report: Report): string {
  const { entries, skipped, elapsed, catalogs, executions = entries, skippedExecutions = skipped } = report;
  const { incomplete = null, first = null, last = null } = report;
  const sections: Record<string, Omit<Section, "title">> = {
    total: {
      header: ["entries", "rows", "elapsed", "text", "executions", "skipped", "incomplete", "first", "last"],
      rows: [
        [entries, report.rows, elapsed, catalogs.join(", "), executions, skippedExecutions, incomplete, first, last],
      ],
    },
    caveats: { header: ["text"], rows: [coverageOf(report), ...caveatsOf(report)].map((caveat) => [caveat]) },
    ...sectionsOf(report),
  };
  const rows = Object.entries(sections).flatMap(([section, { header, rows: own }]) =>
    own.map((row) => [section, ...COLUMNS.map((name) => row[header.indexOf(name)] ?? null)]),
  );
  return csvText([["section", ...COLUMNS], ...rows]);
}
