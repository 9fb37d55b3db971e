import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { tooLong } from "../../grammar/parse.ts";
import type { Fault } from "../../grammar/skip.ts";
import { shorten } from "../../grammar/text.ts";

export interface Entry {
  /** From 1, across all the files of a run. */
  readonly index: number;
  readonly sql: string;
  rows: number | undefined;
  /** The rows of all its executions. `rows` is their mean, rounded. */
  allRows: number | undefined;
  /** In seconds. */
  readonly elapsed: number | undefined;
  readonly database: string | undefined;
  /** How many times it ran. Its rows and elapsed time are for one of them. */
  readonly executions: number;
  /** When it ran or last ran, in ISO 8601. */
  readonly time: string | undefined;
  /** When it first ran, if it ran many times. */
  readonly since: string | undefined;
  readonly login: string | undefined;
  readonly application: string | undefined;
  readonly host: string | undefined;
  /** Set if the log's record is broken. `sql` is then only what could be recovered. */
  readonly fault: Fault | undefined;
  /** Whether the server cut the text out of a batch or module, so that it may be an IF without its body. */
  readonly isStatement: boolean;
  /** The statements that a capture saw running within this entry, and that its own text does not contain. */
  readonly inner: readonly string[] | undefined;
  /** A warning, set if the text may have been truncated. */
  readonly cut: string | undefined;
}

type Optional<Keys extends keyof Entry> = { -readonly [Key in Keys]?: Entry[Key] | undefined };

export type EntryContext = Optional<"executions" | "time" | "since" | "login" | "application" | "host">;

/** What a reader knows of an entry. Its rows may be a mean. */
export interface EntryFields
  extends EntryContext,
    Optional<"rows" | "elapsed" | "database" | "fault" | "isStatement" | "inner" | "cut"> {
  sql: string;
}

/** Reads a chunk of text, and adds the entries that it completes. */
export type Reader = (chunk: string, last: boolean) => void;

/** The columns or keys that hold an entry's SQL, in order of preference, as `fieldKey` spells them. */
export const TEXT_KEYS = ["statement", "sql", "query", "textdata", "querysqltext", "querytext", "sqltext", "text"];
export const TEXT_KEY_LIST = "statement, sql, query, TextData, query_sql_text, query_text, sql_text or text";

/** A column's or key's name in one spelling, so that `SQL Text`, `sqlText` and `sql_text` are alike. */
export const fieldKey = (name: string): string =>
  name
    .trim()
    .toLowerCase()
    .replace(/(?<=[a-z])[ _-](?=[a-z])/g, "");

/** Numbers the entries that readers find, and collects them into batches. */
export class EntrySink {
  count = 0;
  readonly warn: (message: string) => void;
  private readonly keeps: (facts: EntryFields) => boolean;
  private batch: Entry[] = [];

  constructor(warn: (message: string) => void, keeps: (facts: EntryFields) => boolean) {
    this.warn = warn;
    this.keeps = keeps;
  }

  /** Says whether the entry was kept. */
  add(facts: EntryFields): boolean {
    if (!this.keeps(facts)) return false;
    const { sql, rows, executions = 1 } = facts;
    const tooBig = sql.length > MAX_ENTRY_LENGTH;
    this.batch.push({
      index: ++this.count,
      sql: tooBig ? shorten(sql.trimStart(), 200) : sql,
      rows: rows === undefined ? undefined : Math.round(rows),
      allRows: rows === undefined ? undefined : Math.round(rows * executions),
      elapsed: facts.elapsed,
      database: facts.database,
      executions,
      time: facts.time,
      since: facts.since,
      login: facts.login,
      application: facts.application,
      host: facts.host,
      fault: tooBig ? tooLong() : facts.fault,
      isStatement: facts.isStatement ?? false,
      // `sql` is shortened for display, so pass on the full text too: any name in it must count as doubtful.
      inner: tooBig ? [...(facts.inner ?? []), sql] : facts.inner,
      cut: facts.cut,
    });
    if (facts.cut !== undefined) this.warn(`Entry ${this.count}: ${facts.cut}`);
    return true;
  }

  drain(): Entry[] {
    const batch = this.batch;
    this.batch = [];
    return batch;
  }
}
