import type { Execute, QueryStatement } from "./statement-tree.ts";
import type { Expression, Name, NamedSource, Path, SelectItem, Span, TableSource, With } from "./tree.ts";

/** One item of a SET list. `@v = column = value` has both a variable and a column. */
export interface Assignment {
  readonly variable: Name | undefined;
  readonly column: Path | undefined;
  /** Whether the new value builds on the old, as with `+=` and `column.write(…)`. */
  readonly compound: boolean;
  /** The method that changes the column, whose arguments are the values. */
  readonly method: Name | undefined;
  readonly values: readonly Expression[];
}

export interface Output {
  readonly items: readonly SelectItem[];
  readonly into: NamedSource | undefined;
  readonly columns: readonly Name[] | undefined;
}

interface WriteBase extends Span {
  readonly with: With | undefined;
  readonly top: Expression | undefined;
  readonly target: NamedSource;
  readonly outputs: readonly Output[];
}

/** The column list and VALUES of an INSERT, or of a MERGE's. */
export interface Inserted {
  readonly columns: readonly Name[] | undefined;
  readonly rows: readonly (readonly Expression[])[];
}

/** INSERT, BULK INSERT or INSERT BULK. */
export interface Insert extends WriteBase, Inserted {
  readonly kind: "insert";
  readonly source: QueryStatement | Execute | undefined;
  readonly isBulk: boolean;
  /** False for a bulk load without FIRE_TRIGGERS. */
  readonly firesTriggers: boolean;
}

/** What a change does to a row. The condition is that of a MERGE's WHEN. */
export type Action = { readonly condition: Expression | undefined } & (
  | ({ readonly verb: "insert" } & Inserted)
  | { readonly verb: "update"; readonly assignments: readonly Assignment[] }
  | { readonly verb: "delete" }
);

/** UPDATE, DELETE or MERGE. */
export interface Change extends WriteBase {
  readonly kind: "change";
  /** Its FROM clause, or a MERGE's USING. */
  readonly from: readonly TableSource[];
  /** The ON condition of a MERGE. */
  readonly on: Expression | undefined;
  readonly where: Expression | undefined;
  readonly actions: readonly Action[];
}

export type Write = Insert | Change;

export const WRITE_VERBS = ["insert", "update", "delete"] as const;
export type WriteVerb = (typeof WRITE_VERBS)[number];

/** A table's name as a source with nothing else to it. */
export function plainSource(path: Path): NamedSource {
  const [start, end] = [path[0]?.start ?? 0, path.at(-1)?.end ?? 0];
  return {
    kind: "named",
    start,
    end,
    path,
    args: undefined,
    declared: undefined,
    alias: undefined,
    columnNames: undefined,
  };
}
