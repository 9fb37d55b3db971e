import { Binding } from "../../analysis/binder/binding.ts";
import { asTable } from "../../analysis/binder/relations.ts";
import { bindSteps } from "../../analysis/binder/statements.ts";
import { type Bound, derived, originOf, type Read, type Relation } from "../../analysis/bound.ts";
import { BindError } from "../../analysis/diagnostics.ts";
import { type BoundModule, bindTableExpression } from "../../analysis/modules/bodies.ts";
import { columnsBehind, inTextOrder } from "../../analysis/roles.ts";
import { TypeInference } from "../../analysis/type-inference.ts";
import type { Parsed } from "../../grammar/parse.ts";
import type { QueryStatement } from "../../grammar/statement-tree.ts";
import { firstSelect, lastOf, type Name, type Path } from "../../grammar/tree.ts";
import type { Catalog, Column } from "../../metadata/catalog.ts";
import type { ColumnRecord, Reference } from "../../metadata/document.ts";
import { parseType } from "../../metadata/sql-type.ts";
import type { ColumnState } from "./schema.ts";

// What the catalog stores of a bound body: its columns, and what it uses.

const referenceTo = ({ owner, name }: Column): Reference => [owner.name, name];

export function columnRecord(name: string, type: string, position: number): ColumnRecord {
  return [name, type, parseType(type).bytes, position + 1];
}

/** The columns behind some reads, then the objects used without a column, as in `SELECT dbo.f(), count(*) FROM t`. */
function usesOf(bound: Bound, reads: readonly Read[], alsoReached: readonly Column[]): Reference[] {
  const columns = columnsBehind(inTextOrder(reads).map(({ field }) => field));
  const covered = new Set([...columns, ...alsoReached].map(({ owner }) => owner));
  const objects = new Set(inTextOrder([...bound.sources, ...bound.calls]).flatMap(({ object }) => object ?? []));
  return [
    ...columns.map(referenceTo),
    ...[...objects].filter((object) => !covered.has(object)).map(({ name }): Reference => [name]),
  ];
}

/** The type of a computed column, where that is plain to see. */
export function computedType(expression: string, columns: Relation, owner: string, catalog: Catalog): string {
  const { bound, node } = bindTableExpression(expression, "value", columns, owner, catalog);
  return (node && new TypeInference(bound).typeOf(derived(undefined, [], node))) ?? "";
}

/** The columns of the table that SELECT … INTO or CREATE TABLE … AS SELECT makes. */
export function selectedColumns(
  parsed: Parsed,
  path: Path,
  query: QueryStatement,
  names: readonly Name[] | undefined,
  catalog: Catalog,
): ColumnState[] {
  const binding = new Binding(parsed, catalog, "definition");
  bindSteps(binding, [query], undefined);
  const result = binding.bound.steps[0]?.result as Relation;
  if (result.open) throw new BindError("open-star", [binding.bound.warnings[0]], 0);
  const types = new TypeInference(binding.bound);
  const { from } = firstSelect(query.query);
  const copies = from.length === 1 && from[0]?.kind === "named" && query.query.branches.length === 1;
  return asTable(result, lastOf(path), names).columns.map((field) => ({
    name: field.name ?? "",
    type: types.typeOf(field) ?? "",
    computed: undefined,
    traits: (copies && originOf(field)?.traits.filter((trait) => trait === "identity" || trait === "not null")) || [],
  }));
}

export function describeBody(
  { bound, result }: BoundModule,
  isView: boolean,
  baseType: (type: string) => string,
): { columns: ColumnRecord[] | undefined; uses: Reference[] } {
  const types = new TypeInference(bound);
  const columns = result?.columns.map((field, position) =>
    columnRecord(field.name ?? "", baseType(types.typeOf(field) ?? ""), position),
  );
  if (!isView || result === undefined) return { columns, uses: usesOf(bound, bound.reads, []) };
  const sources = result.columns.map((field) => columnsBehind([field]));
  for (const [position, column] of columns?.entries() ?? [])
    if (sources[position]?.length) column[4] = sources[position].map(referenceTo);
  const filters = bound.reads.filter(({ role, selected }) => role !== "S" && !selected);
  return { columns, uses: usesOf(bound, filters, sources.flat()) };
}
