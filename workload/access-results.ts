import type { Access } from "../analysis/access/accesses.ts";
import { type Diagnostic, sentenceOf } from "../analysis/diagnostics.ts";
import type { Entry } from "../logs/readers/entry.ts";
import type { Skip, SkipDetails } from "./skips.ts";

/** What every result of `access` says of its entry. */
export interface AccessEntry {
  /** The entry's number in the log, from 1. */
  index: number;
  /** The entry's text. */
  sql: string;
  /** How many times it ran. It is 1 where the log does not say. */
  executions: number;
  /** When it ran, or last ran, in ISO 8601. */
  time: string | null;
  /** Who ran it. */
  login: string | null;
  /** The program that sent it. */
  application: string | null;
  /** The machine that it came from. */
  host: string | null;
}

/** Everything that an entry may read or write. */
export interface AccessAnswer extends AccessEntry {
  /** Tells an answer from an {@link AccessSkip}. */
  ok: true;
  /** False where part of the entry cannot be seen, so that it may touch more. */
  complete: boolean;
  /** What could not be seen. */
  warnings: readonly string[];
  /** The accesses, in the catalog's order of tables and columns. Entries of one shape may share the list. */
  accesses: readonly Access[];
}

/** An entry of which nothing could be seen. */
export interface AccessSkip extends AccessEntry {
  /** Tells a skipped entry from an {@link AccessAnswer}. */
  ok: false;
  /** Why it was skipped. */
  error: Skip;
}

/** The accesses of one entry of a log. Check `ok` to tell which kind it is. */
export type AccessResult = AccessAnswer | AccessSkip;

function about({ sql, executions, time, login, application, host }: Entry): Omit<AccessEntry, "index"> {
  return {
    sql,
    executions,
    time: time ?? null,
    login: login ?? null,
    application: application ?? null,
    host: host ?? null,
  };
}

export function accessAnswer(entry: Entry, warnings: readonly Diagnostic[], accesses: readonly Access[]): AccessAnswer {
  return {
    index: entry.index,
    ok: true,
    ...about(entry),
    complete: warnings.length === 0,
    warnings: warnings.map(sentenceOf),
    accesses,
  };
}

/** `harmless` only tells the tallies that the skip hides nothing, and is no part of the output. */
export function accessSkip(entry: Entry, { harmless: _, ...error }: SkipDetails): AccessSkip {
  return { index: entry.index, ok: false, ...about(entry), error };
}
