// The parts of a report that tie templates to columns.

import type { Client } from "./reached-document.ts";

/** How many clients a template lists. */
export const TEMPLATE_CLIENTS = 10;

/** The keys of a use that list columns. */
export const COLUMN_LISTS = ["S", "W", "F", "inserted", "updated"] as const;

/**
 * What a template does to one table, view or table function along one path.
 *
 * @remarks
 * A column that is read through a view is in two uses: the view's and its base table's. Where the entries of a template
 * differ, a column may have several roles. A use with no column stands for an object that is only reached: a table whose
 * rows are counted, or a procedure that touches no table.
 */
export interface TableUse {
  /** The object's name. */
  table: string;
  /** The columns that are returned, sorted. */
  S: string[];
  /** The columns that are used without being returned. */
  W: string[];
  /** The columns that are read only through a function. */
  F: string[];
  /** The columns that are inserted. */
  inserted: string[];
  /** The columns that are updated. */
  updated: string[];
  /** Whether rows are deleted, or the table truncated. */
  deletes: boolean;
  /** The views, functions, procedures and triggers on any way to these columns, the outermost first. */
  via: string[];
}

/** A login and an application that send a template. */
export type TemplateClient = Omit<Client, "executions">;

/** What a template touches, and who sends it. A key is absent if a report that lacks it was merged in. */
export interface TemplateDetails {
  /** What it touches, as indexes into the report's `uses`. */
  uses?: number[];
  /** Whether part of one of its entries could not be seen, so that it may touch more. */
  incomplete?: boolean;
  /** When it last ran, in ISO 8601, or null where the log does not say. */
  last?: string | null;
  /** Who sends it: the first ten by login, then application. A share or a page leaves them out unless asked. */
  clients?: TemplateClient[];
  /** Whether it has more clients than `clients` lists. */
  moreClients?: boolean;
}
