import type { Analysis, Description } from "../analysis/analysis.ts";
import type { Role } from "../analysis/bound.ts";
import { countQuery } from "../analysis/count/count-query.ts";
import { sentenceOf } from "../analysis/diagnostics.ts";
import { type Predicate, predicatesOf } from "../analysis/predicates.ts";
import type { Usage } from "../analysis/roles.ts";
import { Fault } from "../grammar/skip.ts";
import { detach } from "../grammar/text.ts";
import type { Entry } from "../logs/readers/entry.ts";
import type { Catalog } from "../metadata/catalog.ts";
import { bypassLine } from "./bypass-line.ts";
import type { Skip } from "./skips.ts";

/** A column that an entry touches. */
export interface ColumnUse {
  /** The table, view or table function, spelled as the catalog has it. */
  source: string;
  /** The column, spelled as the catalog has it. */
  column: string;
  /** The highest role that the column has in the entry. */
  role: Role;
  /** The column's width, or null where its type has no maximum or is unknown. */
  bytes: number | null;
}

/** What every result says of its entry. */
export interface EntryResult {
  /** The entry's number in the log, from 1. */
  index: number;
  /** The entry's text. */
  sql: string;
  /** The catalog that its names were resolved against. */
  catalog: string;
  /** Its row count, or null where the log has none. */
  rows: number | null;
  /** Its elapsed time, or null where the log has none. */
  elapsed: number | null;
}

/** The answer for an entry that parses. */
export interface Answered extends EntryResult {
  /** Tells an answer from a {@link Skipped} entry. */
  ok: true;
  /** Whether an aggregate function is called anywhere in the entry. */
  aggregate: boolean;
  /** The columns touched, in the order of the bypass line. */
  columns: ColumnUse[];
  /** The scalar user-defined functions that the entry calls. */
  functions: string[];
  /** The tables, views and table functions in its FROM clauses. */
  sources: string[];
  /** The entry's line in the `bypass` format. */
  bypass: string;
  /** T-SQL that counts the rows of the entry's last query, or null where none exists. */
  count: string | null;
  /** The query with its constants masked. Case, spacing, comments and the length of IN lists do not change it. */
  template: string;
  /** The conditions of its ON, WHERE and HAVING clauses, those of subqueries too, in text order. */
  predicates: Predicate[];
  /** The bytes in one row of its last query's result, or null where a column's width is unknown. */
  width: number | null;
  /** What was left out of the answer, and why. */
  warnings: string[];
}

/** An entry that cannot be answered. */
export interface Skipped extends EntryResult {
  /** Tells a skipped entry from an {@link Answered} one. */
  ok: false;
  /** Why it was skipped. */
  error: Skip;
}

/** The outcome for one entry of a log. Check `ok` to tell which it is. */
export type Result = Answered | Skipped;

function about({ sql, rows, elapsed }: Entry, catalog: Catalog): Omit<EntryResult, "index"> {
  return { sql, catalog: catalog.name, rows: rows ?? null, elapsed: elapsed ?? null };
}

function usedBy({ answer: usage }: Analysis): Pick<Answered, "aggregate" | "columns" | "functions" | "sources"> {
  return {
    aggregate: usage.aggregate,
    columns: usage.columns.map(({ column, role }) => ({
      source: column.owner.name,
      column: column.name,
      role,
      bytes: column.bytes,
    })),
    functions: usage.scalarFunctions.map(({ name }) => name),
    sources: usage.sources.map(({ name }) => name),
  };
}

function rewritten(analysis: Analysis): Pick<Answered, "count" | "template" | "predicates"> {
  const count = countQuery(analysis);
  return {
    count: count instanceof Fault ? null : count,
    template: analysis.template,
    predicates: predicatesOf(analysis.bound),
  };
}

export function answeredResult(entry: Entry, analysis: Analysis): Answered {
  return {
    index: entry.index,
    ok: true,
    ...about(entry, analysis.catalog),
    ...usedBy(analysis),
    bypass: bypassLine(entry.rows, analysis.answer),
    ...rewritten(analysis),
    width: analysis.width,
    warnings: analysis.warnings.map(sentenceOf),
  };
}

const members = (object: object): string => JSON.stringify(object).slice(1, -1);

const REWRITTEN: Description = { of: (analysis) => members(rewritten(analysis)) };

/** The JSON on either side of the yield in `bypass`, which no constant changes. */
const shared = new WeakMap<Usage, readonly [string, string]>();

function aroundYield(analysis: Analysis): readonly [string, string] {
  const line = JSON.stringify(bypassLine(0, analysis.answer));
  const texts = [detach(`${members(usedBy(analysis))},"bypass":"`), line.slice('"0'.length)] as const;
  if (analysis.keeps(texts[0].length + texts[1].length)) shared.set(analysis.answer, texts);
  return texts;
}

/** The JSON of `answeredResult`, without parsing an entry of a common shape. */
export function answeredJson(entry: Entry, analysis: Analysis): string {
  const { catalog, answer: usage, warnings } = analysis;
  const [before, after] = shared.get(usage) ?? aroundYield(analysis);
  const head = `{"index":${entry.index},"ok":true,${members(about(entry, catalog))}`;
  const middle = `${before}${entry.rows ?? 1}${after},${analysis.describe(REWRITTEN)}`;
  return `${head},${middle},"width":${analysis.width},"warnings":${JSON.stringify(warnings.map(sentenceOf))}}`;
}

export function skippedResult(entry: Entry, error: Skip, catalog: Catalog): Skipped {
  return { index: entry.index, ok: false, ...about(entry, catalog), error };
}
