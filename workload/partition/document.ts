import type { Coverage } from "../questions/documents.ts";
import type { Disk } from "./disk.ts";

/** How to split one table's columns. */
export interface TableAdvice {
  /** The base table, spelled as the catalog has it. */
  table: string;
  /** The catalog that it is in. */
  catalog: string;
  /** The row count that the costs are for. `assumed.rows` says whether it is a default. */
  rows: number;
  /** The primary key's columns. It is empty where the catalog has no key. */
  key: string[];
  /** The advised groups, each with the key in front. The most needed comes first, and the unread columns last. */
  groups: string[][];
  /** The bytes of a row of each group. */
  groupWidths: number[];
  /** The executions that need a column of each group, other than the key. */
  groupReads: number[];
  /** The modelled seconds of all executions that read the table. */
  cost: {
    /** With all columns in one row. */
    row: number;
    /** With each column by itself. */
    column: number;
    /** With the advised groups. */
    advised: number;
  };
  /** Whether the groups save less than 5% of the cost of one row, which is not worth a split. */
  leaveAlone: boolean;
  /** The executions that read the table. */
  reads: number;
  /** The reads that need only the key, or no column. They scan the narrowest group. */
  keyReads: number;
  /** The executions that write it. Their cost is not modelled, and a split raises it. */
  writes: number;
  /** What the catalog does not give. */
  assumed: {
    /** Whether `rows` is a default, because the catalog has no row count. */
    rows: boolean;
    /** The columns that were given a default width. */
    widths: string[];
  };
}

/** Advice on the vertical partitioning of the tables that a workload reads. */
export interface Partitioning {
  /** The tables that are worth splitting come first, and the most seconds saved before the fewest. */
  tables: TableAdvice[];
  /** The disk that was assumed. */
  disk: Disk;
  /** How much of the log was seen. */
  coverage: Coverage;
  /** What the model assumes, and what it, the log or the catalog leaves out. */
  notes: string[];
}

/** The share of its cost that a split must save to be advised. */
export const LEAST_GAIN = 0.05;
