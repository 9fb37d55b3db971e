import { bindTableExpression } from "../../analysis/modules/bodies.ts";
import type { Catalog, CatalogObject } from "../../metadata/catalog.ts";
import {
  type CatalogDocument,
  type ConstraintRecord,
  catalogDocument,
  LATEST_CATALOG_VERSION,
  type RoutineRecord,
} from "../../metadata/document.ts";
import { keyOf, type ObjectState, type Schema, type SynonymState, type TableState } from "./schema.ts";
import { SchemaCatalog, unlessEmpty } from "./schema-catalog.ts";
import { syncHistory } from "./tables.ts";

/** Marks a function as incomplete if it calls an incomplete one, directly or through others. */
function spreadIncomplete(objects: readonly CatalogObject[]): void {
  const callers = new Map<CatalogObject, CatalogObject[]>(objects.map((object) => [object, []]));
  for (const object of objects)
    if (object.isFunction) for (const used of object.uses.objects) callers.get(used)?.push(object);
  const reached = new Set(objects.filter(({ record, isFunction }) => isFunction && record.incomplete));
  for (const object of reached) {
    object.record.incomplete = true;
    for (const caller of callers.get(object) ?? []) reached.add(caller);
  }
}

/** A table's constraints under their current names. If a column is gone, unreadable SQL dropped its constraints too. */
function constraintsOf({ constraints }: TableState, table: CatalogObject, catalog: Catalog): ConstraintRecord[] {
  return constraints.flatMap(({ kind, name, columns, expression, references }): ConstraintRecord[] => {
    if (kind === "need") return [];
    const tested =
      expression === undefined || kind === "default"
        ? undefined
        : bindTableExpression(expression, "condition", table, table.name, catalog).bound;
    const own = [
      ...columns.map((column) => table.find(keyOf(column.name))),
      ...(tested?.reads.map(({ field }) => (field.kind === "column" ? field : undefined)) ?? []),
    ];
    if (!own.every((column) => column !== undefined)) return [];
    const target = references && {
      table: references.table.name,
      columns: references.columns.map((column) => column.name),
    };
    return [{ kind, name, columns: [...new Set(own.map((column) => column.name))], expression, references: target }];
  });
}

export function routineRecord(state: ObjectState): RoutineRecord[] {
  if (state.kind !== "procedure" && state.kind !== "trigger") return [];
  const { name, kind, sql, quotedIdentifier } = state;
  const trigger =
    state.kind === "trigger"
      ? { table: state.table.name, insteadOf: state.insteadOf, verbs: state.verbs, disabled: state.disabled }
      : undefined;
  const numbered = state.kind === "procedure" && state.numbered ? [...state.numbered.values()] : undefined;
  return [{ name, kind, definition: sql === "" ? undefined : { sql, quotedIdentifier }, numbered, trigger }];
}

/** Binds the bodies of a schema, and gives its catalog. It warns of whatever it leaves out. */
export function compileSchema(schema: Schema, warn: (warning: string) => void): CatalogDocument {
  for (const state of [...schema.objects.values()]) if (state?.kind === "table") syncHistory(schema, state);
  for (const waiting of schema.waiting.values())
    for (const { warning } of waiting) if (warning !== undefined) warn(warning);
  for (const warning of schema.assumed.values()) warn(warning);
  const catalog = new SchemaCatalog(schema, warn);
  const states = [...schema.objects.values()].filter((state) => state !== undefined);
  const objects = states.flatMap((state) => (state.kind === "synonym" ? [] : (catalog.find(keyOf(state.name)) ?? [])));
  for (const object of objects) {
    const state = schema.find(keyOf(object.name));
    if (state?.kind === "function" && state.declared === undefined) catalog.bindProcedural(object, state);
    if (state?.kind !== "table") continue;
    object.record.constraints = unlessEmpty(constraintsOf(state, object, catalog));
    const needs = state.constraints.filter(({ kind }) => kind === "need");
    object.record.needs = unlessEmpty(
      needs.map(({ name = "partitioning", columns }) => [name, columns.map((column) => column.name)]),
    );
  }
  spreadIncomplete(objects);

  const synonymOf = (synonym: SynonymState): CatalogDocument["synonyms"] => {
    const { name, target, place, prefix } = synonym;
    const procedure = schema.find(keyOf(target));
    const found =
      prefix.length > 1 ? undefined : procedure?.kind === "procedure" ? procedure : catalog.find(keyOf(name));
    if (found === undefined)
      warn(`${place}: the synonym ${name} is left out. No script defines ${[...prefix, target].join(".")}.`);
    else catalog.warnOfDatabases(synonym, prefix);
    return found === undefined ? [] : [[name, found.name]];
  };
  // Aggregates take the last ids, so that no other object's depends on them.
  const records = objects
    .toSorted((a, b) => Number(a.record.aggregate ?? false) - Number(b.record.aggregate ?? false))
    .map(({ record }, position) => ({ ...record, id: position + 1 }));
  const synonyms = states.filter((state) => state.kind === "synonym");
  const remote = synonyms.filter(({ prefix }) => prefix.length > 1);
  return {
    ...catalogDocument(records, synonyms.flatMap(synonymOf)),
    version: LATEST_CATALOG_VERSION,
    remoteSynonyms: unlessEmpty(remote.map(({ name, prefix, target }) => [name, [...prefix, target].join(".")])),
    routines: states.flatMap(routineRecord),
    types: [...schema.types.values()].map((type) => catalog.typeRecord(type)),
    leftOut: unlessEmpty([...catalog.leftOut.keys()].map(({ name, sql }) => [name, sql])),
    gone: [...schema.gone, ...[...catalog.leftOut].map(([{ name }, why]): [string, string] => [keyOf(name), why])],
  };
}
