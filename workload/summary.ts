import type { SkipCode } from "../grammar/skip.ts";
import { plural } from "../grammar/text.ts";
import { type Reading, readingLines } from "../logs/captures/reading.ts";
import type { InputFormat } from "../logs/readers/detect.ts";

/** What a run read and what it had to leave out. */
export interface Summary {
  /** The form of the log, detected or given. Files of different forms give several. */
  formats: InputFormat[];
  /** How each kind of capture was read. It is empty for a plain log. */
  readings: Reading[];
  /** The catalogs that names were resolved against. */
  catalogs: string[];
  /** How many entries were read. */
  entries: number;
  /** How many of them were skipped. */
  skipped: number;
  /** The skipped entries, counted by cause. */
  skippedByCode: Partial<Record<SkipCode, number>>;
  /** How many bypass lines have a yield of 1 because the row count is unknown. */
  unknownYields: number;
  /** How many entries have a database prefix that names another SDSS release than the catalog used. */
  otherRelease: number;
  /** Facts about the output, such as the catalog to read it back with. */
  notes: string[];
  /** The first 50 things that may make an answer incomplete. */
  warnings: string[];
  /** How many warnings there were in all. */
  warningCount: number;
}

const MAX_WARNINGS = 50;

export function emptySummary(): Summary {
  return {
    formats: [],
    readings: [],
    catalogs: [],
    entries: 0,
    skipped: 0,
    skippedByCode: {},
    unknownYields: 0,
    otherRelease: 0,
    notes: [],
    warnings: [],
    warningCount: 0,
  };
}

export function addWarning(summary: Summary, warning: string): void {
  if (summary.warningCount++ < MAX_WARNINGS) summary.warnings.push(warning);
}

export function putWarningFirst(summary: Summary, warning: string): void {
  summary.warningCount++;
  summary.warnings = [warning, ...summary.warnings].slice(0, MAX_WARNINGS);
}

/** Adds what answering some entries has counted. */
export function addPart(summary: Summary, part: Summary): void {
  for (const count of ["skipped", "unknownYields", "otherRelease"] as const) summary[count] += part[count];
  for (const [code, count] of Object.entries(part.skippedByCode) as [SkipCode, number][])
    summary.skippedByCode[code] = (summary.skippedByCode[code] ?? 0) + count;
  for (const warning of part.warnings) addWarning(summary, warning);
  summary.warningCount += part.warningCount - part.warnings.length;
}

export function summaryText(summary: Summary): string {
  const { entries, skipped, formats, catalogs, unknownYields, otherRelease, warnings, warningCount } = summary;
  const about = [
    ...(formats.length > 0 ? [`form: ${formats.join(", ")}`] : []),
    ...(catalogs.length > 0 ? [`catalog: ${catalogs.join(", ")}`] : []),
  ];
  const lines = [
    `${plural(entries, "entry", "entries")}, ${plural(skipped, "skipped", "skipped")}${about.length > 0 ? ` (${about.join("; ")})` : ""}`,
  ];
  for (const [code, count] of Object.entries(summary.skippedByCode).sort((a, b) => b[1] - a[1]))
    lines.push(`  ${code}: ${count}`);
  lines.push(...summary.readings.flatMap(readingLines));
  if (unknownYields > 0)
    lines.push(`${plural(unknownYields, "unknown yield")} written as 1. Row counts come from a rows column or --rows.`);
  if (otherRelease > 0)
    lines.push(`${plural(otherRelease, "entry names", "entries name")} another SDSS release than the catalog used.`);
  lines.push(...summary.notes);
  for (const warning of warnings) lines.push(`warning: ${warning}`);
  if (warningCount > warnings.length) lines.push(`warning: and ${warningCount - warnings.length} more.`);
  return `${lines.join("\n")}\n`;
}
