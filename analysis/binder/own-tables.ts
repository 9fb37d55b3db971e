import type { Definition } from "../../grammar/definition-tree.ts";
import type { Declaration } from "../../grammar/statement-tree.ts";
import type { Path } from "../../grammar/tree.ts";
import { bareKey } from "../../metadata/names.ts";
import { parseType } from "../../metadata/sql-type.ts";
import { derived, type Relation, type Step } from "../bound.ts";
import { ownTableKey } from "../paths.ts";
import type { Binding } from "./binding.ts";
import { noteChange } from "./changed-tables.ts";
import { declaredTable, OPAQUE, Rowset } from "./relations.ts";

// The tables and views that an entry makes, alters and drops.

/** A table of the catalog keeps its columns, whatever the entry creates under its name. */
export function create(binding: Binding, step: Step, path: Path, relation: Relation): void {
  noteChange(step, path);
  const key = ownTableKey(path);
  if (isOwnName(binding, key)) binding.locals.tables.set(key, relation);
}

/** The empty table that SELECT … INTO makes of a result. */
export function tableLike({ columns, open }: Relation): Relation {
  return new Rowset(
    columns.map(({ name, key }) => ({ ...derived(undefined, []), name, key })),
    open,
  );
}

/** Makes known the variables that are tables or cursors. A type that the catalog lacks may be a table's. */
export function declare(binding: Binding, variables: readonly Declaration[]): void {
  const { locals, bound } = binding;
  for (const { name, type, columns } of variables) {
    if (columns !== undefined) locals.tables.set(name.key, declaredTable(columns));
    else if (type === "cursor") locals.cursors.add(name.key);
    else if (type !== undefined && !parseType(type).isBuiltIn) {
      const known = bound.catalog.findType(type)?.columns;
      binding.countColumns(known?.length ?? 0, name.start);
      const fields = known?.map(([text, own]) => derived({ text, key: text.toLowerCase() }, [], undefined, own));
      locals.tables.set(name.key, fields === undefined ? OPAQUE : new Rowset(fields));
    }
  }
}

export function bindDefinition(binding: Binding, step: Step, statement: Definition): void {
  const { tables, views } = binding.locals;
  if (statement.kind === "create-routine" || !("path" in statement || "paths" in statement)) step.changesReal.push("");
  else if (statement.kind === "create-table") {
    const declared = statement.query === undefined && statement.clone === undefined;
    create(binding, step, statement.path, declared ? declaredTable(statement.columns) : OPAQUE);
  } else if (statement.kind === "drop") {
    for (const path of statement.paths) {
      noteChange(step, path);
      if (statement.what === "table") tables.delete(ownTableKey(path));
      if (statement.what === "view") views.delete(ownTableKey(path));
    }
  } else {
    const key = ownTableKey(statement.path);
    noteChange(step, statement.path);
    if (statement.kind === "create-view" && isOwnName(binding, key))
      views.set(key, { statement, parsed: binding.parsed });
    const table = tables.get(key);
    const change = statement.kind === "alter-table" ? statement.alteration : undefined;
    binding.countColumns(table?.columns.length ?? 0, statement.start);
    if (table !== undefined && change?.kind === "add")
      tables.set(key, new Rowset([...table.columns, ...declaredTable(change.columns).columns], table.open));
    if (table !== undefined && change?.kind === "drop") {
      const dropped = change.parts.flatMap(({ what, name }) => (what === "column" ? name.key : []));
      const kept = table.columns.filter((column) => !dropped.includes(column.key ?? ""));
      tables.set(key, new Rowset(kept, table.open));
    }
  }
}

function isOwnName({ bound, lookups }: Binding, key: string): boolean {
  lookups?.add(bareKey(key));
  return bound.catalog.find(key) === undefined;
}
