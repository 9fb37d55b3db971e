import type { SkipCode } from "../../grammar/skip.ts";
import type { Skip } from "../skips.ts";
import type { Client, ReachedObject, UntouchedObject, UnusedColumns } from "./reached-document.ts";
import type { TableUse, TemplateDetails } from "./use-document.ts";

export const REPORT_FORMAT = "autoparse-report";
export const LATEST_REPORT_VERSION = 2;

export const EARLIER_REPORT =
  "A report of format version 1 takes part. It saw no writes and followed no views, so unused columns and untouched objects cannot be told, and its unread columns may be in use. Make it again from its log.";

/** How often something is touched in each role, and how much of it is returned. */
export interface RoleCounts {
  /** Entries that return the column. For a table, the sum over its columns. */
  S: number;
  /** Entries that use it without returning it. */
  W: number;
  /** Entries that read it only through a function. */
  F: number;
  /** Rows × width, summed over the entries that return it and have a row count. */
  bytes: number;
}

/** A column that some entry touches. */
export interface ReportColumn extends RoleCounts {
  /** The column's name. */
  name: string;
  /** Its width in bytes. Where that is null, it adds nothing to `bytes`. */
  width: number | null;
}

/** A table, view or table function that some entry touches. */
export interface ReportTable extends RoleCounts {
  /** The table's name. Tables of one name in several catalogs count as one. */
  name: string;
  /** The entries that have it in FROM or touch one of its columns. */
  entries: number;
  /** Its columns that were touched, the most touched first. */
  columns: ReportColumn[];
  /** Its columns that no entry reads by any path. */
  unread: string[];
}

/** The entries that share a template. */
export interface ReportTemplate extends TemplateDetails {
  /** The query with its constants masked. One over 2,000 characters is cut, and ends with a hash of the whole. */
  template: string;
  /** How many entries have it. */
  count: number;
  /** The sum of their known row counts. */
  rows: number;
  /** The sum of their known elapsed times. */
  elapsed: number;
}

/** All the columns of one table that an entry touches, in any role. */
export interface ColumnSet {
  /** The table's name. */
  table: string;
  /** The columns, sorted. */
  columns: string[];
  /** How many entries touch exactly these. */
  count: number;
}

/**
 * A list that is cut when it grows past 3,000 items.
 *
 * @typeParam Item - What is counted.
 */
export interface TopList<Item> {
  /** The items, the most frequent first. */
  items: Item[];
  /** 0 if the list is whole and exact. Otherwise any item, listed or not, may have up to this many more entries. */
  missed: number;
}

/** A skipped entry, with the start of its text. */
export interface SkipExample extends Omit<Skip, "code"> {
  /** The entry's number in the log. */
  index: number;
  /** Its first 500 characters. */
  sql: string;
}

/**
 * The summary of a workload, as a versioned JSON document.
 *
 * @remarks
 * Every count is exact, except in a {@link TopList} whose `missed` is not 0. Roles, tables, functions, templates, rows
 * and times count an entry once for each of its executions. The keys from `executions` on came with version 2.
 */
export interface Report {
  /** Marks the document as a report. */
  format: "autoparse-report";
  /** The format's version. Later releases open every earlier one. */
  version: 1 | 2;
  /** The catalogs that names were resolved against. */
  catalogs: string[];
  /** How many entries the log has. */
  entries: number;
  /** How many of them were skipped. */
  skipped: number;
  /** How many warnings the run gave. Its summary lists them. */
  warnings: number;
  /** How many answered entries call an aggregate function. */
  aggregates: number;
  /** How many answered entries have no row count, and so add nothing to rows and bytes. */
  unknownRows: number;
  /** The sum of the answered entries' known row counts. */
  rows: number;
  /** The sum of their known elapsed times. */
  elapsed: number;
  /** The skipped entries by cause. */
  skips: {
    /** The cause. */
    code: SkipCode;
    /** How many entries it skipped. */
    count: number;
    /** The first three. A share or a page leaves them out unless asked. */
    examples: SkipExample[];
  }[];
  /** The tables, the most touched first. */
  tables: ReportTable[];
  /** The user-defined functions that entries call. */
  functions: {
    /** The function's name. */
    name: string;
    /** Whether it returns a value or a table. */
    kind: "scalar" | "table";
    /** How many entries call it. */
    entries: number;
  }[];
  /** The templates. When the list is cut, the largest by count, by rows and by elapsed time stay. */
  templates: TopList<ReportTemplate>;
  /** The sets of columns that are read together. */
  columnSets: TopList<ColumnSet>;
  /** Entries, parsed or not, with over 5000 rows and a multiple of 1000. */
  questionableYields: {
    /** How many there are. */
    count: number;
    /** The first hundred. */
    first: {
      /** The entry's number in the log. */
      index: number;
      /** Its row count. */
      rows: number;
    }[];
  };
  /** The executions of all entries. */
  executions?: number;
  /** The executions of skipped entries. */
  skippedExecutions?: number;
  /** The skipped executions that touch no table, such as `SELECT 1`, and so hide nothing. Absent if 0. */
  harmlessExecutions?: number;
  /** The executions of entries that were answered, but could not be fully analysed. */
  incomplete?: number;
  /** The earliest time in the log, in ISO 8601, or null where it has none. */
  first?: string | null;
  /** The latest time, in the same form. */
  last?: string | null;
  /** The unread columns of each base table that is reached. Absent if a report of version 1 was merged in. */
  unused?: UnusedColumns[];
  /** The objects that no entry reaches. Absent whenever `unused` is. */
  untouched?: UntouchedObject[];
  /** Who sends the workload, the busiest first. A share or a page leaves them out unless asked. */
  clients?: Client[];
  /** Everything that entries reach by any path, the most reached first. */
  reached?: ReachedObject[];
  /** Lower-case names that unanalysed SQL may use, directly or not. Merging recomputes `doubtful` from them. */
  doubtfulNames?: string[];
  /** What the log or the catalog is known to leave out. */
  notes?: string[];
  /** What the listed templates touch, each distinct use once. Absent where no template has any. */
  uses?: TableUse[];
}

export const touches = ({ S, W, F }: Omit<RoleCounts, "bytes">): number => S + W + F;

/** What a share or a page holds only if asked to. */
export interface Disclosure {
  /** The start of a few skipped entries, as the log has them. */
  examples?: boolean;
  /** The logins and applications. */
  clients?: boolean;
}

export function forSharing({ clients, ...report }: Report, wanted: Disclosure): Report {
  const skips = report.skips.map((skip) => (wanted.examples ? skip : { ...skip, examples: [] }));
  if (wanted.clients) return { ...report, skips, ...(clients !== undefined && { clients }) };
  const items = report.templates.items.map(({ clients: _, moreClients: __, ...item }) => item);
  return { ...report, skips, templates: { ...report.templates, items } };
}
