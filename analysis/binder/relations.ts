import type { ColumnDefinition, Name } from "../../grammar/tree.ts";
import { derived, type Field, type Relation } from "../bound.ts";
import { BindError } from "../diagnostics.ts";

/** The columns that a query, a temp table or a built-in function makes. */
export class Rowset implements Relation {
  readonly columns: readonly Field[];
  readonly open: boolean;
  from: readonly Relation[] | undefined;
  private index: Map<string | undefined, Field> | undefined;

  constructor(columns: readonly Field[], open = false) {
    this.columns = columns;
    this.open = open;
  }

  find(key: string): Field | undefined {
    this.index ??= new Map(this.columns.map((column) => [column.key, column]));
    return this.index.get(key);
  }
}

/** A table that nothing is known of. */
export const OPAQUE: Relation = new Rowset([], true);

/** A temp table or table variable that a caller made, or whose definition the log left out. */
export const UNDEFINED_TEMP: Relation = new Rowset([], true);

/** The tables and views that a write to a relation lands in. */
export function relationsBehind(relation: Relation): Relation[] {
  const reached = new Set([relation]);
  for (const { from = [] } of reached) for (const inner of from) reached.add(inner);
  return [...reached].filter(({ from }) => from === undefined);
}

/** What a name resolves to when it may belong to an opaque table. */
export const UNKNOWN: Field = derived(undefined, []);

export function declaredTable(columns: readonly ColumnDefinition[]): Relation {
  return new Rowset(columns.map(({ name, type }) => derived(name, [], undefined, type)));
}

function renamed(relation: Relation, table: Name, names: readonly Name[]): Relation {
  const { columns, open } = relation;
  if (!open && names.length !== columns.length)
    throw new BindError("column-list-width", [table.text, columns.length, names.length], table.start);
  // Behind an opaque star nobody knows which column a position is.
  const result = new Rowset(names.map((name, position) => derived(name, open ? [] : [columns[position] as Field])));
  result.from = relation.from;
  return result;
}

/** Gives a query's result the names that a derived table, CTE or view needs: one each, and no two alike. */
export function asTable(relation: Relation, table: Name, names: readonly Name[] | undefined): Relation {
  const result = names === undefined ? relation : renamed(relation, table, names);
  if (!(result instanceof Rowset)) return result;
  const seen = new Set<string>();
  result.columns.forEach(({ key, name }, position) => {
    if (key === undefined && result.open) return;
    if (key === undefined) throw new BindError("unnamed-column", [table.text, position + 1], table.start);
    if (seen.has(key)) throw new BindError("duplicate-column", [table.text, name ?? ""], table.start);
    seen.add(key);
  });
  return result;
}
