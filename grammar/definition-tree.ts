import type { Declaration, QueryStatement, Statement } from "./statement-tree.ts";
import type { ColumnDefinition, Expression, Name, Path, Span } from "./tree.ts";
import type { WriteVerb } from "./write-tree.ts";

export const CONSTRAINT_KINDS = [
  "primary key",
  "unique",
  "foreign key",
  "check",
  "default",
  "period",
  "index",
] as const;

/** A table has at most one full-text index, which has no name. This stands in. */
export const FULL_TEXT_INDEX = "fulltext";

/** A key, constraint or index, whether it stands beside a column or by itself. Statistics count as an index. */
export interface ConstraintDefinition {
  /** A "need" is anything else that holds on to columns: partitioning, a TYPE COLUMN or a security policy. */
  readonly kind: (typeof CONSTRAINT_KINDS)[number] | "need";
  readonly name: Name | undefined;
  readonly columns: readonly Name[];
  /** A check's condition, a default's value, or an index's filter. */
  readonly expression?: Expression | undefined;
  /** Set for an index WITH (DROP_EXISTING = ON). */
  readonly replaces?: boolean;
  /** What a foreign key points to. Without columns, that is the primary key. */
  readonly references?: { readonly table: Path; readonly columns: readonly Name[] };
}

export interface TableElements {
  readonly columns: ColumnDefinition[];
  readonly constraints: ConstraintDefinition[];
}

export interface TableDefinition extends Span, TableElements {
  readonly kind: "create-table";
  readonly path: Path;
  /** Kinds of table to which SQL Server adds columns. */
  readonly form: "node" | "edge" | "filetable" | undefined;
  /** The query of CREATE TABLE … AS SELECT. */
  readonly query: QueryStatement | undefined;
  /** The table of AS CLONE OF. */
  readonly clone: Path | undefined;
  readonly history: Path | undefined;
}

export interface DroppedPart {
  readonly what: "column" | "constraint";
  readonly name: Name;
  readonly ifExists: boolean;
}

export type Alteration =
  | ({ readonly kind: "add" } & TableElements)
  | { readonly kind: "drop"; readonly parts: readonly DroppedPart[] }
  | { readonly kind: "retype"; readonly column: ColumnDefinition }
  /** ALTER COLUMN … ADD HIDDEN, DROP SPARSE and the like. */
  | { readonly kind: "trait"; readonly column: Name; readonly trait: string; readonly added: boolean }
  /** ENABLE or DISABLE TRIGGER. `names` is undefined for ALL. */
  | { readonly kind: "triggers"; readonly enabled: boolean; readonly names: readonly Name[] | undefined }
  /** ALTER FULLTEXT INDEX … ADD or DROP. */
  | { readonly kind: "full-text"; readonly added: boolean; readonly columns: readonly Name[] }
  /** System versioning is turned on with a history table, or off. */
  | { readonly kind: "versioning"; readonly history: Path | undefined };

/** ALTER TABLE, or a statement on a table's index or triggers, which alters the table too. */
export interface TableAlteration extends Span {
  readonly kind: "alter-table";
  readonly path: Path;
  /** Absent where it changes neither columns nor constraints. */
  readonly alteration: Alteration | undefined;
}

export type DefiningVerb = "create" | "alter" | "create or alter";

interface ModuleBase extends Span {
  readonly verb: DefiningVerb;
  readonly path: Path;
}

export interface ViewDefinition extends ModuleBase {
  readonly kind: "create-view";
  readonly columnNames: readonly Name[] | undefined;
  readonly schemaBound: boolean;
  readonly checkOption: boolean;
  readonly query: QueryStatement;
}

export interface FunctionDefinition extends ModuleBase {
  readonly kind: "create-function";
  readonly parameters: readonly Declaration[];
  /** The type of a scalar function. */
  readonly returns: string | undefined;
  readonly aggregate: boolean;
  readonly schemaBound: boolean;
  /** The declared result of a table function, and the variable that its body fills. */
  readonly columns: readonly ColumnDefinition[] | undefined;
  readonly resultVariable: Name | undefined;
  /** The query of an inline table function. */
  readonly query: QueryStatement | undefined;
  /** Empty for an inline or CLR function. */
  readonly body: readonly Statement[];
}

export interface TriggerEvent {
  /** Absent for a trigger on the database or the server. */
  readonly table: Path | undefined;
  readonly insteadOf: boolean;
  readonly verbs: readonly WriteVerb[];
}

/** A procedure or trigger. Its body runs to the end of the batch, and is parsed when it is bound. */
export interface RoutineDefinition extends ModuleBase {
  readonly kind: "create-routine";
  readonly parameters: readonly Declaration[];
  readonly trigger: TriggerEvent | undefined;
  readonly schemaBound: boolean;
  /** The 2 of `p;2`. A procedure with no number has 1. */
  readonly number: number;
  /** Absent for CLR code. */
  readonly bodyStart: number | undefined;
}

export interface SynonymDefinition extends Span {
  readonly kind: "create-synonym";
  readonly path: Path;
  readonly target: Path;
}

export interface TypeDefinition extends Span {
  readonly kind: "create-type";
  readonly path: Path;
  readonly base: string | undefined;
  readonly columns: readonly ColumnDefinition[] | undefined;
}

/** CREATE SCHEMA, with the definitions that it holds. */
export interface SchemaDefinition extends Span {
  readonly kind: "create-schema";
  readonly name: Name;
  readonly body: readonly Statement[];
}

/** ALTER SCHEMA … TRANSFER. */
export interface Transfer extends Span {
  readonly kind: "transfer";
  readonly path: Path;
  readonly ofType: boolean;
  readonly schema: Name;
}

export interface SequenceDefinition extends Span {
  readonly kind: "create-sequence";
  readonly path: Path;
}

export interface DatabaseDefinition extends Span {
  readonly kind: "create-database";
  readonly name: Name;
}

/** CREATE, ALTER or DROP SECURITY POLICY, with the predicates that it adds. */
export interface SecurityPolicy extends Span {
  readonly kind: "security-policy";
  readonly drops: boolean;
  readonly name: Name;
  readonly predicates: readonly { readonly table: Path; readonly arguments: readonly Name[] }[];
}

export interface Drop extends Span {
  readonly kind: "drop";
  /** The word after DROP: `table`, `view`, `type` … */
  readonly what: string;
  readonly ifExists: boolean;
  readonly paths: readonly Path[];
  /** Set for a trigger ON DATABASE or ON ALL SERVER. */
  readonly isDdlTrigger?: boolean;
}

export type Definition =
  | TableDefinition
  | TableAlteration
  | ViewDefinition
  | FunctionDefinition
  | RoutineDefinition
  | SynonymDefinition
  | TypeDefinition
  | SchemaDefinition
  | SequenceDefinition
  | DatabaseDefinition
  | SecurityPolicy
  | Transfer
  | Drop;
