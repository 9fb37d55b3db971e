import type { CONSTRAINT_KINDS } from "../grammar/definition-tree.ts";
import type { ColumnTrait } from "../grammar/tree.ts";
import type { WriteVerb } from "../grammar/write-tree.ts";

export const CATALOG_FORMAT = "autoparse-catalog";
/** Version 1 holds tables, views and functions. Version 2 adds the keys that only a script can give. */
export const LATEST_CATALOG_VERSION = 2;

export const OBJECT_KINDS = ["table", "view", "scalar function", "table function"] as const;
export type RecordKind = (typeof OBJECT_KINDS)[number];

/** An object, or one of its columns. */
export type Reference = [object: string, column?: string];

/** A tuple, because the largest catalog has 32,000 of them and is parsed at start-up. */
export type ColumnRecord = [name: string, type: string, bytes: number | null, id: number, sources?: Reference[]];

export interface ObjectRecord {
  /** With its schema in front, unless that is dbo. */
  name: string;
  kind: RecordKind;
  id: number;
  returns?: string;
  rows?: number;
  columns: ColumnRecord[];
  /** What a function reads or calls, and what a view filters or joins on. */
  uses: Reference[];
  /** The columns that `*` leaves out. */
  hidden?: string[];
  /** Set where part of the definition could not be read, so that `uses` may lack something. */
  incomplete?: true;
  /** Set for a function that CREATE AGGREGATE made. */
  aggregate?: true;
  /** The columns that have any traits. */
  traits?: [column: string, traits: ColumnTrait[]][];
  /** A table's computed columns, each with its expression. */
  computed?: [column: string, expression: string][];
  constraints?: ConstraintRecord[];
  /** What else needs columns: `partitioning`, `fulltext` for a TYPE COLUMN, a partitioned index or a security policy. */
  needs?: [by: string, columns: string[]][];
  /** The history table of a system-versioned table. */
  history?: string;
  /** The names of the triggers on a table or view. */
  triggers?: string[];
  /** A view's or function's text, from which its body is bound again. */
  definition?: ModuleText;
}

/** A key, constraint or index. */
export interface ConstraintRecord {
  kind: (typeof CONSTRAINT_KINDS)[number];
  /** Absent where the script left it to the server. */
  name?: string;
  /** Its columns, those that its expression names included. */
  columns: string[];
  /** A check's condition, a default's value, or an index's filter. */
  expression?: string;
  references?: { table: string; columns: string[] };
}

/** The statement that defines a view, function, procedure or trigger, and the setting that it was made under. */
export interface ModuleText {
  readonly sql: string;
  readonly quotedIdentifier: boolean;
}

export interface TriggerRecord {
  table: string;
  insteadOf: boolean;
  verbs: WriteVerb[];
  /** Set where the scripts leave it disabled. It may be on again when the log runs. */
  disabled?: true;
}

/** A procedure or trigger. They are not among the objects, as they have neither columns nor an id. */
export interface RoutineRecord {
  name: string;
  kind: "procedure" | "trigger";
  /** Its parameters are in there too. Absent where the server gave no text, as for an encrypted one. */
  definition?: ModuleText;
  /** The other bodies of a numbered procedure: `p;2` and so on. A call may touch what any of them does. */
  numbered?: ModuleText[];
  trigger?: TriggerRecord;
}

/** An alias type has a base, and a table type has columns. */
export interface TypeRecord {
  name: string;
  base?: string;
  columns?: [name: string, type: string][];
}

/** The compiled form of a catalog, as files and KV hold it. Records refer to one another by name, so each reads alone. */
export interface CatalogDocument {
  format: typeof CATALOG_FORMAT;
  version: 1 | 2;
  objects: ObjectRecord[];
  synonyms: [name: string, target: string][];
  /** The synonyms that stand for something on a linked server. */
  remoteSynonyms?: [name: string, target: string][];
  /** Absent in version 1, which cannot tell whether there are any. */
  routines?: RoutineRecord[];
  types?: TypeRecord[];
  /** The views and functions whose columns could not be worked out. The names in them are unresolved references. */
  leftOut?: [name: string, sql: string][];
  /** For each object that the scripts dropped or renamed, or that is left out, a sentence that says where. */
  gone?: [key: string, fate: string][];
}

export function catalogDocument(objects: ObjectRecord[], synonyms: CatalogDocument["synonyms"] = []): CatalogDocument {
  return { format: CATALOG_FORMAT, version: 1, objects, synonyms };
}

export interface CatalogCounts {
  readonly tables: number;
  readonly views: number;
  readonly functions: number;
  readonly columns: number;
}

export function catalogCounts({ objects }: CatalogDocument): CatalogCounts {
  const count = (kind: RecordKind): number => objects.filter((object) => object.kind === kind).length;
  const columns = objects.reduce((sum, object) => sum + object.columns.length, 0);
  return {
    tables: count("table"),
    views: count("view"),
    functions: count("scalar function") + count("table function"),
    columns,
  };
}
