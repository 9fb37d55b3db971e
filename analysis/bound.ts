import type { Parsed } from "../grammar/parse.ts";
import type { Fault } from "../grammar/skip.ts";
import type { Execute, Statement } from "../grammar/statement-tree.ts";
import type {
  Call,
  ColumnReference,
  Expression,
  Literal,
  Name,
  NamedSource,
  OrderBy,
  Span,
  StarItem,
} from "../grammar/tree.ts";
import type { WriteVerb } from "../grammar/write-tree.ts";
import type { Catalog, CatalogObject, Column } from "../metadata/catalog.ts";
import type { RoutineRecord } from "../metadata/document.ts";
import type { Diagnostic } from "./diagnostics.ts";

/** How an entry touches a column: it is returned (S), used (W), or read through a function (F). */
export type Role = "S" | "W" | "F";

/** A column that a query makes: of a select list, a set operation, VALUES, PIVOT or a temp table. */
export interface Derived {
  readonly kind: "derived";
  readonly name: string | undefined;
  readonly key: string | undefined;
  /** The fields whose values flow into it. Together these form the lineage graph. */
  readonly inputs: Field[];
  /** The select-list expression that computes it. */
  readonly expression: Expression | undefined;
  /** Every field that its value is computed from, through calls too, where that is more than its inputs. */
  basis: readonly Field[] | undefined;
  /** A declared type, or "" for one that cannot be worked out from the inputs. */
  readonly type: string | undefined;
  /** The last walk of the lineage graph that reached it. */
  visit: number;
}

export type Field = Column | Derived;

/** Anything with columns. */
export interface Relation {
  readonly columns: readonly Field[];
  /** Whether it may have more columns than those known, as an opaque table does. */
  readonly open?: boolean;
  /** For a query's result, the tables in its FROM clauses. A write to the result lands in those. */
  from?: readonly Relation[] | undefined;
  find(key: string): Field | undefined;
}

/** Offsets named `at` are into the entry, and keep text order even inside dynamic SQL. */
export interface Read {
  readonly at: number;
  readonly field: Field;
  readonly role: Role;
  readonly node: ColumnReference | undefined;
  /** Whether the value flows into a select list, rather than being filtered, joined or ordered on. */
  readonly selected: boolean;
}

/** A table, view or table function in a FROM clause. A temp or opaque one has no object. */
export interface SourceUse {
  readonly at: number;
  readonly step: Step | undefined;
  readonly node: NamedSource;
  readonly object: CatalogObject | undefined;
  /** Set for the target of a write. */
  written: boolean;
}

export interface WriteUse {
  readonly relation: Relation;
  readonly verb: WriteVerb;
  /** Undefined for an INSERT with no list. */
  readonly fields: readonly Field[] | undefined;
  readonly firesTriggers: boolean;
  /** Set for a MERGE's INSERT, which looks at the target's rows first. */
  readonly merges?: boolean;
}

/** Text that could not be seen into, and the fault if it did not bind. */
export interface Unseen {
  readonly text: string;
  readonly fault: Fault | undefined;
  /** Where it stands, if it is a statement of a text that was parsed. */
  readonly place?: { readonly parsed: Parsed; readonly span: Span };
}

export interface CallUse {
  readonly at: number;
  readonly step: Step | undefined;
  readonly node: Call;
  readonly object: CatalogObject;
}

export interface Filter {
  readonly base: number;
  readonly clause: "on" | "where" | "having";
  readonly condition: Expression;
}

/** A name or constant that is not a column of the catalog. */
export interface Mention {
  readonly at: number;
  readonly node: Name | Literal;
  readonly type: "table" | "function" | "alias" | "variable" | "constant";
}

/** A statement that runs at the top of the entry, or of dynamic SQL in it. */
export interface Step {
  readonly statement: Statement;
  readonly parsed: Parsed;
  /** What to add to the statement's offsets to make them `at`s. */
  readonly base: number;
  /** The EXEC that holds it, and the text that holds the EXEC. */
  readonly caller: { readonly statement: Execute; readonly parsed: Parsed } | undefined;
  /** The columns of its query. */
  result: Relation | undefined;
  /** Whether it, or a statement inside it, is a query. */
  queries: boolean;
  /** What it may write to: temp tables by their keys, and "@" for any variable or option. */
  readonly changesOwn: string[];
  /** The real tables it may write to, or "" for what cannot be told. */
  readonly changesReal: string[];
  /** Whether it may change temp tables that it does not name, as a procedure or a ROLLBACK may. */
  runsUnseen: boolean;
}

/** What one statement rests on. Only a binding that is to be compared with another lists these. */
export interface BoundStatement {
  readonly node: Span | Statement;
  readonly text: string;
  readonly faults: Fault[];
  /** The columns of its query, or of its OUTPUT. */
  rows: Relation | undefined;
  /** Those of the query that feeds its INSERT. */
  supplied?: Relation | undefined;
  /** `width` is how many values a row has, or the procedure that gives the rows. */
  readonly inserts: { readonly write: WriteUse; readonly width: number | RoutineRecord | undefined }[];
  readonly calls: {
    readonly module: RoutineRecord | CatalogObject;
    readonly args: readonly { name?: Name | undefined; output?: boolean }[];
  }[];
  reads: readonly Read[];
  writes: readonly WriteUse[];
}

/** Everything that binding finds out about an entry. All analyses read this, and none resolves a name again. */
export interface Bound {
  readonly parsed: Parsed;
  readonly catalog: Catalog;
  readonly steps: Step[];
  readonly reads: Read[];
  readonly sources: SourceUse[];
  readonly calls: CallUse[];
  /** Where aggregate functions are called. */
  readonly aggregates: number[];
  readonly filters: Filter[];
  readonly mentions: Mention[];
  readonly stars: { readonly node: StarItem; readonly fields: readonly Field[] }[];
  /** ORDER BY clauses that refer to the select list, by name or by position. */
  readonly ordersByOutput: OrderBy[];
  /** Constants whose value bears on the answer: SQL in strings, and names such as string aliases and ORDER BY positions. */
  readonly significant: { readonly parsed: Parsed; readonly start: number; readonly isName: boolean }[];
  /** SQL inside strings, by the EXEC that runs it. */
  readonly dynamic: { readonly statement: Execute; readonly outer: Parsed; readonly parsed: Parsed }[];
  readonly warnings: Diagnostic[];
  // The next four are filled only by a binding that follows calls.
  readonly writes: WriteUse[];
  readonly procedures: RoutineRecord[];
  /** The fields that a WHERE, ON, HAVING or MERGE's WHEN tests. */
  readonly tested: Field[];
  readonly unseen: Unseen[];
  runsUnseenSql: boolean;
  statements?: BoundStatement[];
  /** Values that are written like names, such as a procedure's bare arguments. */
  readonly bareValues: (Span & { readonly parsed: Parsed })[];
  /** The aliases that are written in quotes or brackets, in lower case. */
  readonly quotedAliases: string[];
  /** The values that a PIVOT has made columns of, in its script so far. */
  readonly pivoted: ReadonlySet<string>;
  /** Whether a database prefix names another SDSS release than the catalog's. */
  namesOtherRelease: boolean;
}

export function derived(
  name: Pick<Name, "text" | "key"> | undefined,
  inputs: Field[],
  expression?: Expression,
  type?: string,
): Derived {
  return { kind: "derived", name: name?.text, key: name?.key, inputs, expression, basis: undefined, type, visit: 0 };
}

/** The field that each column reference names. */
export function referencesOf(bound: Pick<Bound, "reads">): Map<Expression, Field> {
  const references = new Map<Expression, Field>();
  for (const { node, field } of bound.reads) if (node !== undefined) references.set(node, field);
  return references;
}

/** The catalog column that a field merely passes on, if it does. */
export function originOf(field: Field): Column | undefined {
  let origin = field;
  while (origin.kind === "derived") {
    if (
      origin.inputs.length !== 1 ||
      origin.type !== undefined ||
      (origin.expression !== undefined && origin.expression.kind !== "column")
    )
      return undefined;
    origin = origin.inputs[0] as Field;
  }
  return origin;
}
