import { isReadable } from "../analysis/modules/bodies.ts";
import { definesFunction } from "../analysis/modules/texts.ts";
import { Catalog, type CatalogObject } from "../metadata/catalog.ts";
import type { CatalogDocument, ModuleText } from "../metadata/document.ts";
import {
  type ColumnState,
  columnOf,
  keyOf,
  type ModuleState,
  type Named,
  Schema,
  type TableState,
} from "../schema/ddl/schema.ts";
import { emptyTable } from "../schema/ddl/tables.ts";

const PLACE = "the catalog";
const NO_TEXT: ModuleText = { sql: "", quotedIdentifier: true };

const columnsOf = ({ columns }: CatalogObject): ColumnState[] =>
  columns.map(({ name, type, computed, traits }) => ({ name, type, computed, traits }));

const moduleState = (name: string, kind: ModuleState["kind"], text: ModuleText = NO_TEXT): ModuleState => ({
  ...text,
  name,
  kind,
  place: PLACE,
  triggers: new Set(),
});

function objectState(object: CatalogObject): TableState | ModuleState {
  const { name, kind, record } = object;
  if (kind === "table") return { ...emptyTable(name, PLACE, ""), columns: columnsOf(object) };
  const state = moduleState(name, kind === "view" ? "view" : "function", record.definition);
  if (record.definition !== undefined && (!record.incomplete || isReadable(state))) return state;
  const { returns, aggregate } = record;
  return {
    ...state,
    declared: { kind, ...(returns && { returns }), ...(aggregate && { aggregate }), columns: columnsOf(object) },
  };
}

function restoreConstraints(schema: Schema, table: TableState, { record }: CatalogObject): void {
  const refer = (owner: TableState | undefined, names: readonly string[]): Named[] =>
    names.map((name) => (owner && columnOf(owner, keyOf(name))) ?? { name });
  for (const { kind, name, columns, expression, references } of record.constraints ?? []) {
    const target = references && schema.findTable(keyOf(references.table));
    const pointed = references && {
      table: target ?? { name: references.table },
      columns: refer(target, references.columns),
    };
    table.constraints.push({ kind, name, columns: refer(table, columns), expression, references: pointed });
  }
  for (const [name, columns] of record.needs ?? [])
    table.constraints.push({
      kind: "need",
      name,
      columns: refer(table, columns),
      expression: undefined,
      references: undefined,
    });
  for (const constraint of table.constraints) schema.noteConstraint(table, constraint);
  table.history = record.history === undefined ? undefined : schema.findTable(keyOf(record.history));
}

/** The schema that a catalog was compiled from, as far as the catalog tells, so that more statements can be applied to it. */
export function restoreSchema(document: CatalogDocument): Schema {
  const schema = new Schema();
  const { objects, routines } = new Catalog("", document);
  for (const object of objects) schema.add(objectState(object));
  for (const [name, sql] of document.leftOut ?? [])
    schema.add(moduleState(name, definesFunction(sql) ? "function" : "view", { ...NO_TEXT, sql }));
  for (const object of objects) {
    const table = schema.findTable(keyOf(object.name));
    if (table !== undefined) restoreConstraints(schema, table, object);
  }
  for (const { name, definition, numbered, trigger } of routines) {
    const table = trigger && schema.find(keyOf(trigger.table));
    if (trigger === undefined)
      schema.add({
        ...moduleState(name, "procedure", definition),
        numbered: numbered && new Map(numbered.map((text, at) => [at + 2, text])),
      });
    else if (table !== undefined && "triggers" in table) {
      const state = { ...(definition ?? NO_TEXT), ...trigger, name, kind: "trigger", place: PLACE, table } as const;
      table.triggers.add(state);
      schema.add(state);
    }
  }
  const placed = { place: PLACE, sql: "" };
  for (const [name, target] of document.synonyms) schema.add({ ...placed, kind: "synonym", name, target, prefix: [] });
  for (const [name, target] of document.remoteSynonyms ?? []) {
    const [server = "", database = "", ...rest] = target.split(".");
    schema.add({ ...placed, kind: "synonym", name, target: rest.join("."), prefix: [server, database] });
  }
  for (const { name, base, columns } of document.types ?? []) {
    const states = columns?.map(([column, type]) => ({ name: column, type, computed: undefined, traits: [] }));
    schema.types.set(keyOf(name), { ...placed, kind: "type", name, base, columns: states });
  }
  schema.isWhole = true;
  return schema;
}
