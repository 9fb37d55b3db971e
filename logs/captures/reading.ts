import { plural } from "../../grammar/text.ts";
import type { CaptureName } from "./forms.ts";

/** How a capture, or a log with chosen fields, was read. */
export interface Reading {
  /** The kind of capture, or null for a plain log. */
  capture: CaptureName | null;
  /** The columns that were used. */
  fields: {
    /** The field that the column supplied, as `--field` names it. */
    field: string;
    /** The column, as the log spells it. */
    column: string;
    /** Its unit, as `--field` spells it, or null where it has none. */
    unit: string | null;
  }[];
  /** How many records did not become entries, by cause. */
  dropped: {
    /** Logins, connection resets, fetches, prepares, and batches that only set options or end a transaction. */
    noise: number;
    /** Events that show an entry again: its start, its statements, or the further parts of its text. */
    repeats: number;
    /** Events of kinds that are never counted, such as errors and plans. */
    other: number;
  };
  /** The earliest time of an entry in ISO 8601, or null where none has a time. */
  first: string | null;
  /** The latest time of an entry, in the same form. */
  last: string | null;
}

const TITLES: Record<CaptureName, string> = {
  "extended-events": "Extended Events",
  trace: "a Profiler trace",
  "query-store": "Query Store",
  "plan-cache": "the plan cache",
  audit: "SQL Audit",
  "ef-core": "an EF Core log",
};

export const CAPTURE_NAMES = Object.keys(TITLES) as CaptureName[];

export function readingLines({ capture, fields, dropped, first, last }: Reading): string[] {
  const taken = fields.map(({ field, column, unit }) => `${field}=${column}${unit === null ? "" : `:${unit}`}`);
  const left = [
    dropped.noise > 0 ? `${plural(dropped.noise, "record")} as noise` : [],
    dropped.repeats > 0 ? plural(dropped.repeats, "repeat") : [],
    dropped.other > 0 ? plural(dropped.other, "event of another kind", "events of other kinds") : [],
  ].flat();
  const affected = fields.filter(({ field, column }) => field === "rows" && /^row_?counts?$/i.test(column));
  return [
    `Read as ${capture === null ? "a plain log" : TITLES[capture]}: ${taken.join(", ")}`,
    ...affected.map(
      ({ column }) => `  ${column} counts rows affected as well as rows returned, so a yield may be too high.`,
    ),
    ...(first === null ? [] : [`  from ${first} to ${last}`]),
    ...(left.length === 0 ? [] : [`  dropped: ${left.join(", ")}`]),
  ];
}
