// The parts of a report that follow entries to base tables.

/** What sort of thing an object of a catalog is. */
export type ObjectKind = "table" | "view" | "scalar function" | "table function" | "procedure" | "trigger";

/** How often a column is read in each role, and written, by any path. Each count is of executions. */
export interface ReachedColumn {
  /** The column's name. */
  name: string;
  /** Executions that return it. */
  S: number;
  /** Executions that use it without returning it. */
  W: number;
  /** Executions that read it only through a function. */
  F: number;
  /** Executions that insert or update it. */
  writes: number;
}

/** An object that some entry reaches by any path. */
export interface ReachedObject {
  /** The object's name. */
  name: string;
  /** What it is. */
  kind: ObjectKind;
  /** The executions that reach it. */
  executions: number;
  /** The executions that insert into it. */
  inserts: number;
  /** The executions that update it. */
  updates: number;
  /** The executions that delete from it or truncate it. */
  deletes: number;
  /** Its columns that are read or written. */
  columns: ReachedColumn[];
}

/** The columns of a base table that the log does not read. It cannot say that nothing else does. */
export interface UnusedColumns {
  /** A table that some entry reaches. */
  table: string;
  /** The table's columns that no entry reads. The other lists are subsets of this one. */
  unread: string[];
  /** The unread columns that are inserted or updated. */
  written: string[];
  /** The unread columns that a key, constraint, index, computed column or module needs. */
  needed: string[];
  /** The unread columns that skipped or unanalysed SQL may read: by name, by `*`, or through an object it names. */
  doubtful: string[];
}

/** A table, view, function or procedure that no entry reaches. */
export interface UntouchedObject {
  /** The object's name. */
  name: string;
  /** What it is. */
  kind: ObjectKind;
  /** Whether SQL that was skipped or could not be analysed may use it. */
  doubtful: boolean;
}

/** Who sends a part of the workload. */
export interface Client {
  /** The login, or null where the log has none. */
  login: string | null;
  /** The application, or null where the log has none. */
  application: string | null;
  /** Their executions, those of skipped entries included. */
  executions: number;
}
