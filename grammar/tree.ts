import type { Write } from "./write-tree.ts";

/** Offsets into the parsed text; the end is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Name extends Span {
  readonly text: string;
  /** The text in lower case, which names are compared by. */
  readonly key: string;
}

/** `server.database.schema.object`, or any tail of it. A part left out, as in `db..t`, is empty. */
export type Path = readonly Name[];

export const lastOf = (path: Path): Name => path[path.length - 1] as Name;
export const pathText = (path: Path): string => path.map((part) => part.text).join(".");

// Values

export interface ColumnReference extends Span {
  readonly kind: "column";
  readonly path: Path;
}

export interface Literal extends Span {
  readonly kind: "literal";
  /** A keyword is NULL, DEFAULT, a date part, a type name or the star of `count(*)`. */
  readonly type: "number" | "string" | "keyword";
  /** Set for `N'…'`. */
  readonly national?: boolean;
  /** The table in front of a full-text search's star. */
  readonly qualifier?: Path;
  readonly text: string;
}

export interface VariableReference extends Span {
  readonly kind: "variable";
  readonly name: Name;
}

export interface Call extends Span {
  readonly kind: "call";
  readonly path: Path;
  readonly args: readonly Expression[];
  /** What OVER and WITHIN GROUP partition and order by. */
  readonly window: readonly Expression[] | undefined;
}

/** A method or property of an XML or CLR value, or (with no target) of its type. */
export interface Method extends Span {
  readonly kind: "method";
  readonly target: Expression | undefined;
  readonly name: Name;
  readonly args: readonly Expression[];
  /** The sequence of NEXT VALUE FOR. */
  readonly sequence?: Path;
  /** What the OVER of NEXT VALUE FOR orders by. */
  readonly window?: readonly Expression[] | undefined;
}

export interface Case extends Span {
  readonly kind: "case";
  /** The operand, each WHEN and THEN, and the ELSE, in text order. */
  readonly parts: readonly Expression[];
}

/** A run of binary operators, kept flat: no analysis needs their precedence, and long runs stay shallow. */
export interface Arithmetic extends Span {
  readonly kind: "arithmetic";
  readonly operands: readonly Expression[];
  readonly operators: readonly string[];
}

export interface Unary extends Span {
  readonly kind: "unary";
  readonly operator: string;
  readonly operand: Expression;
}

export interface Parenthesized extends Span {
  readonly kind: "parenthesized";
  readonly inner: Expression;
}

export interface Subquery extends Span {
  readonly kind: "subquery";
  readonly query: Query;
}

// Conditions

export interface Logic extends Span {
  readonly kind: "and" | "or";
  readonly operands: readonly Expression[];
}

export interface Not extends Span {
  readonly kind: "not";
  readonly operand: Expression;
}

export type TestOperator =
  | "="
  | "<>"
  | "<"
  | "<="
  | ">"
  | ">="
  | "like"
  | "in"
  | "between"
  | "is null"
  | "is distinct from"
  | "exists"
  | "contains"
  /** A trigger's `UPDATE(column)`. */
  | "update";

export interface Test extends Span {
  readonly kind: "test";
  readonly operator: TestOperator;
  readonly negated: boolean;
  /** Absent for EXISTS. */
  readonly left: Expression | undefined;
  readonly right: readonly Expression[];
  /** Set where the right side is a query's rows rather than one value. */
  readonly quantifier: "any" | "all" | undefined;
}

export type Expression =
  | ColumnReference
  | Literal
  | VariableReference
  | Call
  | Method
  | Case
  | Arithmetic
  | Unary
  | Parenthesized
  | Subquery
  | Logic
  | Not
  | Test;

// Table sources

export interface Aliased {
  readonly alias: Name | undefined;
  readonly columnNames: readonly Name[] | undefined;
}

export interface NamedSource extends Span, Aliased {
  readonly kind: "named";
  readonly path: Path;
  /** Present for a table function. */
  readonly args: readonly Expression[] | undefined;
  /** Set by FOR SYSTEM_TIME. */
  readonly temporal?: boolean;
  /** The indexes that its hints name. */
  readonly indexHints?: readonly Name[];
  /** Set for OPENROWSET(BULK …). */
  readonly readsFile?: boolean;
  /** The columns of OPENJSON … WITH. */
  readonly declared: readonly ColumnDefinition[] | undefined;
}

export interface DerivedSource extends Span, Aliased {
  readonly kind: "derived";
  readonly query: Query;
}

/** The OUTPUT of a write, which an INSERT may select from. */
export interface WriteSource extends Span, Aliased {
  readonly kind: "write";
  readonly write: Write;
}

export interface ValuesSource extends Span, Aliased {
  readonly kind: "values";
  readonly rows: readonly (readonly Expression[])[];
}

export interface Join {
  readonly kind: "join" | "apply";
  readonly source: TableSource;
  readonly on: Expression | undefined;
  readonly isOuter: boolean;
}

export interface Pivot {
  readonly kind: "pivot";
  readonly aggregate: Expression;
  readonly column: ColumnReference;
  readonly values: readonly Name[];
  readonly alias: Name;
}

export interface Unpivot {
  readonly kind: "unpivot";
  readonly value: Name;
  readonly label: Name;
  readonly columns: readonly ColumnReference[];
  readonly alias: Name;
}

export type JoinStep = Join | Pivot | Unpivot;

export interface JoinedSource extends Span {
  readonly kind: "joined";
  readonly first: TableSource;
  readonly steps: readonly JoinStep[];
}

export type TableSource = NamedSource | DerivedSource | WriteSource | ValuesSource | JoinedSource;

// Queries

export interface StarItem extends Span {
  readonly kind: "star";
  readonly qualifier: Path;
}

export interface ValueItem extends Span {
  readonly kind: "value";
  readonly value: Expression;
  readonly alias: Name | undefined;
  /** The variable of `SELECT @v = …`. */
  readonly variable: Name | undefined;
  /** How it is assigned: `=`, `+=` and so on. */
  readonly operator?: string;
}

export type SelectItem = StarItem | ValueItem;

export interface Top {
  readonly count: Expression;
  readonly withTies: boolean;
}

export interface OrderBy extends Span {
  readonly items: readonly Expression[];
  readonly itemsEnd: number;
  /** The counts of OFFSET and FETCH. */
  readonly paging: readonly Expression[];
}

export interface Into extends Span {
  readonly path: Path;
}

/** The span of a SELECT leaves out ORDER BY, which belongs to the query around it. */
export interface Select extends Span {
  readonly kind: "select";
  readonly distinct: boolean;
  readonly top: Top | undefined;
  readonly items: readonly SelectItem[];
  readonly into: Into | undefined;
  readonly from: readonly TableSource[];
  readonly where: Expression | undefined;
  readonly groupBy: readonly Expression[] | undefined;
  readonly having: Expression | undefined;
  /** What the WINDOW clause partitions and orders by. */
  readonly windows: readonly Expression[] | undefined;
}

export type SetOperator = "union" | "union all" | "except" | "intersect";

export interface Branch {
  /** The operator in front of the branch. The first branch has "union all". */
  readonly operator: SetOperator;
  readonly body: Select | Query;
}

/** One SELECT or several joined by set operators. A branch in parentheses is a Query of its own. */
export interface Query extends Span {
  readonly kind: "query";
  readonly branches: readonly Branch[];
  readonly orderBy: OrderBy | undefined;
  /** FOR XML and FOR JSON turn the rows into one document. */
  readonly forClause: (Span & { readonly document: boolean }) | undefined;
}

export interface CommonTable {
  readonly name: Name;
  readonly columnNames: readonly Name[] | undefined;
  readonly query: Query;
}

export interface With extends Span {
  readonly tables: readonly CommonTable[];
}

/** `generated` is for a temporal or ledger table's own columns, and `hidden` keeps a column out of `*`. */
export const COLUMN_TRAITS = [
  "identity",
  "not null",
  "generated",
  "hidden",
  "sparse",
  "column set",
  "rowguid",
] as const;
export type ColumnTrait = (typeof COLUMN_TRAITS)[number];

export interface ColumnDefinition {
  readonly name: Name;
  /** Absent for a computed column. */
  readonly type: string | undefined;
  readonly computed: Expression | undefined;
  readonly traits: readonly ColumnTrait[];
}

/** The SELECT that gives a query's columns their names. */
export function firstSelect(query: Query): Select {
  const body = query.branches[0]?.body as Select | Query;
  return body.kind === "select" ? body : firstSelect(body);
}

/** Whether a SELECT sets variables, and so returns no rows. */
export const assignsVariables = ({ items }: Pick<Select, "items">): boolean =>
  items.some((item) => item.kind === "value" && item.variable !== undefined);
