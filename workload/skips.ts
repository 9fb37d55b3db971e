import { stringsOf } from "../analysis/access/unresolved-text.ts";
import { type Fault, locate, type SkipCode } from "../grammar/skip.ts";
import type { Entry } from "../logs/readers/entry.ts";
import { asLines } from "./printable.ts";

/** Why an entry could not be answered, and where in it the fault is. */
export interface Skip {
  /** The kind of fault. */
  code: SkipCode;
  /** What is wrong, in a sentence. */
  message: string;
  /** The line within the entry, from 1. */
  line: number;
  /** The column within that line, from 1. */
  column: number;
  /** A likely remedy, such as a near-miss name or the bundled catalog that has the name. */
  hint?: string;
}

/** A skip as the modes see it. */
export interface SkipDetails extends Skip {
  /** Set, in the modes that follow writes and calls, for an entry that touches nothing by its nature, such as `SELECT 1`. */
  harmless?: true;
}

export interface SkippedEntry {
  readonly index: number;
  readonly sql: string;
  readonly error: SkipDetails;
}

export function toSkip(sql: string, fault: Fault, moreHint?: string): SkipDetails {
  const hint = [fault.hint, moreHint].filter(Boolean).join(" ");
  return {
    code: fault.code,
    message: fault.message,
    ...locate(sql, fault.offset),
    ...(hint !== "" && { hint }),
    ...(fault.isHarmless && { harmless: true }),
  };
}

/** The texts of a skipped entry that may use a column. A harmless one has only its strings, which a later entry may run. */
export function unseenTexts({ sql, inner = [] }: Entry, { harmless }: SkipDetails): string[] {
  return [sql, ...inner].map((text) => (harmless ? stringsOf(text) : text));
}

const BEFORE = 60;
const AFTER = 40;

/** A skipped entry, with a caret under the fault. */
export function skipText({ index, sql, error }: SkippedEntry): string {
  const line = sql.split(/\r\n|\r|\n/, error.line).at(-1) ?? "";
  const at = error.column - 1;
  const before = (at > BEFORE ? "…" : "") + line.slice(Math.max(0, at - BEFORE), at);
  const after = line.slice(at, at + AFTER) + (line.length > at + AFTER ? "…" : "");
  const lines = [
    `entry ${index}, line ${error.line}, column ${error.column}: ${error.code}: ${error.message}`,
    `  ${before}${after}`,
    `  ${" ".repeat(before.length)}^`,
  ];
  if (error.hint !== undefined) lines.push(`  hint: ${error.hint}`);
  return asLines(lines);
}
