import type { ViewDefinition } from "../../grammar/definition-tree.ts";
import type { Parsed } from "../../grammar/parse.ts";
import type { Relation } from "../bound.ts";
import { Strings } from "./strings.ts";

/** What an entry, or the script around it, has made for its later statements. */
export class Locals {
  /** The values that a PIVOT has made columns of. A temp table may carry them on. */
  readonly pivoted = new Set<string>();
  /** Temp tables, table variables and other tables. */
  readonly tables = new Map<string, Relation>();
  /** A view is bound anew wherever it is read, as if its query stood there. */
  readonly views = new Map<string, { readonly statement: ViewDefinition; readonly parsed: Parsed }>();
  /** Cursors and cursor variables. */
  readonly cursors = new Set<string>();
  strings = new Strings();
  /** The database of the last USE, if that is not the one that the user named. */
  used: string | undefined;
}
