// What each kind of thing in a schema depends on directly. `dependency-index.ts` looks these up the other way round.

import { findAll } from "../../grammar/walk.ts";
import { type Catalog, CatalogObject, type Column } from "../../metadata/catalog.ts";
import type { ConstraintRecord } from "../../metadata/document.ts";
import { bindTableExpression } from "../modules/bodies.ts";
import { objectKey } from "../paths.ts";
import { type Effects, effectsOf, type ObjectWrite } from "./effects.ts";
import { computedEffects, type Module, membersOf, moduleSummaryOf } from "./module-summary.ts";
import { namesIn } from "./unresolved-text.ts";

/** A table, a module, or a column of a table or a view. */
export type Entity = Module | Column;

/** A key, constraint or index. A `need` is partitioning, a security policy or the like, which users see as a `setting`. */
export interface Constraint {
  readonly kind: "constraint";
  readonly table: CatalogObject;
  /** Its place among the table's. */
  readonly position: number;
  readonly record: Omit<ConstraintRecord, "kind"> & { readonly kind: ConstraintRecord["kind"] | "need" };
}

/** A row of sys.sql_expression_dependencies, but for keys and indexes too. */
export interface Dependency {
  readonly referencing: Entity | Constraint;
  /** The lower-case name of an object or a column, or a `lookupKey` or `typeKey`. It is a name, so it holds for any state of a schema. */
  readonly referenced: string;
  /**
   * - `text`: a body or an expression names it.
   * - `member`: a key or index lists it. `foreign key`: one points to it.
   * - `fires`: a write fires the trigger. `column set`: the column stands for this sparse one.
   * - `lookup`: a body looks the name up, and may resolve it differently if anything of that name comes or goes.
   */
  readonly how: "text" | "member" | "foreign key" | "fires" | "column set" | "lookup";
}

export const fullName = (entity: Entity): string =>
  entity.kind === "column" ? `${entity.owner.name}.${entity.name}` : entity.name;

export const nameKey = (object: string, column?: string): string =>
  (column === undefined ? object : `${object}\0${column}`).toLowerCase();
export const entityKey = (entity: Entity): string =>
  entity.kind === "column" ? nameKey(entity.owner.name, entity.key) : nameKey(entity.name);
export const lookupKey = (bareName: string): string => nameKey("\0lookup", bareName);
export const typeKey = (name: string): string => nameKey("\0type", name);

const edges = (referencing: Dependency["referencing"], how: Dependency["how"], keys: readonly string[]): Dependency[] =>
  keys.map((referenced) => ({ referencing, referenced, how }));

function namedBy({ touches, sources, targets, functions, procedures, writes }: Effects): string[] {
  const columns = [...touches, ...writes.flatMap((write) => write.columns)].map(({ column }) => column);
  return [...columns, ...sources, ...targets, ...functions, ...procedures, ...writes.map(({ object }) => object)].map(
    entityKey,
  );
}

function triggersFiredBy({ object, verb, firesTriggers }: ObjectWrite): string[] {
  const tables = new Set(firesTriggers ? [object] : []);
  for (const table of tables)
    for (const inner of table.kind === "view" ? moduleSummaryOf(table, table.catalog).from : []) tables.add(inner);
  return [...tables].flatMap((table) => table.triggersOn(verb)).map(entityKey);
}

export function moduleDependencies(module: Module, catalog: Catalog): Dependency[] {
  const { effects, lineage, lookups } = moduleSummaryOf(module, catalog);
  // A view fails as a whole without a column that it names, but a `*` only passes columns on.
  const passedOn = [...lineage].flatMap(([key, sources]) => {
    const own = module instanceof CatalogObject ? module.find(key) : undefined;
    return sources.flatMap(({ column, star }) =>
      edges(star && own !== undefined ? own : module, "text", [entityKey(column)]),
    );
  });
  return [
    ...edges(module, "text", namedBy(effects)),
    ...edges(module, "fires", effects.writes.flatMap(triggersFiredBy)),
    ...passedOn,
    ...edges(module, "lookup", lookups.map(lookupKey)),
  ];
}

/** A table with no computed column and no traits, as `column set` is one, need not have its columns decoded. */
export const computedDependencies = (table: CatalogObject): Dependency[] =>
  ((table.record.computed ?? table.record.traits) ? table.columns : []).flatMap((column) => [
    ...edges(column, "text", namedBy(computedEffects(column))),
    ...edges(column, "column set", membersOf(column).map(entityKey)),
  ]);

/** The columns, functions and sequences in a check's condition, a default's value or an index's filter. */
function namedInExpression({ table, record: { kind, expression } }: Constraint): string[] {
  if (expression === undefined) return [];
  const form = kind === "default" ? "value" : "condition";
  const { bound, node } = bindTableExpression(expression, form, table, table.name, table.catalog);
  // An expression that does not parse may need any column whose name it holds.
  if (node === undefined) return [...namesIn(expression)].map((name) => nameKey(table.name, name));
  const sequences = findAll([node], "method").flatMap(({ sequence }) => (sequence ? objectKey(sequence) : []));
  return [...namedBy(effectsOf(bound)), ...sequences];
}

export function constraintDependencies(constraint: Constraint): Dependency[] {
  const { table, record } = constraint;
  const { table: target, columns: listed = [] } = record.references ?? {};
  // A foreign key with no list of columns points to the primary key.
  const pointed =
    listed.length > 0 ? listed : (table.catalog.find(nameKey(target ?? ""))?.primaryKey.map(({ name }) => name) ?? []);
  const referenced = target === undefined ? [] : [nameKey(target), ...pointed.map((name) => nameKey(target, name))];
  return [
    ...edges(
      constraint,
      "member",
      record.columns.map((name) => nameKey(table.name, name)),
    ),
    ...edges(constraint, "text", namedInExpression(constraint)),
    ...edges(constraint, "foreign key", referenced),
  ];
}
