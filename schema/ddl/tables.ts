import { isTemporary } from "../../analysis/paths.ts";
import {
  type Alteration,
  type ConstraintDefinition,
  FULL_TEXT_INDEX,
  type TableAlteration,
  type TableElements,
} from "../../grammar/definition-tree.ts";
import { COLUMN_TRAITS, type ColumnDefinition, type Name } from "../../grammar/tree.ts";
import { bareKey } from "../../metadata/names.ts";
import { parseType } from "../../metadata/sql-type.ts";
import { type Context, clash, complain, nameOf, noteLoss, postpone, textOf } from "./context.ts";
import {
  type ColumnState,
  type ConstraintState,
  columnOf,
  keyOf,
  type Named,
  type Schema,
  type TableState,
} from "./schema.ts";

/** The columns that SQL Server gives a FileTable. */
export const FILETABLE_COLUMNS = `stream_id uniqueidentifier, file_stream varbinary(max), name nvarchar(255),
  path_locator hierarchyid, parent_path_locator hierarchyid, file_type nvarchar(255), cached_file_size bigint,
  creation_time datetimeoffset(7), last_write_time datetimeoffset(7), last_access_time datetimeoffset(7),
  is_directory bit, is_offline bit, is_hidden bit, is_readonly bit, is_archive bit, is_system bit, is_temporary bit`
  .split(/,\s+/)
  .map((column) => column.split(" ") as [name: string, type: string]);

export function emptyTable(name: string, place: string, sql: string): TableState {
  return { kind: "table", name, place, sql, columns: [], constraints: [], triggers: new Set(), history: undefined };
}

/** The built-in type behind a user-defined one. */
export function baseType(schema: Schema, type: string): string {
  const { name, isBuiltIn } = parseType(type);
  return (isBuiltIn ? undefined : schema.types.get(name)?.base) ?? type.replace(/^sys\./, "");
}

export function columnState(
  schema: Schema,
  { name, type, computed, traits }: ColumnDefinition,
  context: Context,
): ColumnState {
  return {
    name: name.text,
    type: baseType(schema, type ?? ""),
    computed: computed && textOf(context, computed),
    traits,
  };
}

/** Resolves names to the table's own column objects where it can, so that a constraint follows a column's rename. */
function refer(table: TableState | undefined, names: readonly Name[]): Named[] {
  return names.map(({ key, text }) => (table && columnOf(table, key)) ?? { name: text });
}

function constraintState(
  schema: Schema,
  table: TableState,
  definition: ConstraintDefinition,
  context: Context,
): ConstraintState {
  const { kind, name, columns, expression, references } = definition;
  const targetName = references && nameOf(references.table, context);
  const target = keyOf(targetName ?? "") === keyOf(table.name) ? table : schema.findTable(keyOf(targetName ?? ""));
  return {
    kind,
    name: name?.text ?? (kind === "period" ? kind : undefined),
    columns: refer(table, columns),
    expression: expression && textOf(context, expression),
    references: references && {
      table: target ?? { name: targetName ?? "" },
      columns: refer(target, references.columns),
    },
  };
}

export function addElements(
  schema: Schema,
  table: TableState,
  { columns, constraints }: TableElements,
  context: Context,
): void {
  const keys = new Set(table.columns.map(({ name }) => keyOf(name)));
  const repeated = new Set<Name>();
  for (const column of columns) {
    const { name } = column;
    if (!keys.has(name.key)) table.columns.push(columnState(schema, column, context));
    else {
      const first = columnOf(table, name.key)?.name;
      const twin = first !== name.text && columns.some((other) => other.name.text === first);
      const why = twin ? `Names ignore case here, and it has ${first}` : "It has that column already";
      clash(
        twin ? { ...context, guard: "none" } : context,
        name,
        `${table.name}.${name.text} is left out. ${why}.`,
        `${table.name} has a column ${first} already.`,
      );
      repeated.add(name);
    }
    keys.add(name.key);
    schema.assumed.delete(keyOf(`${table.name} ${name.key}`));
  }
  for (const definition of constraints) {
    if (definition.columns.some((name) => repeated.has(name))) continue;
    const constraint = constraintState(schema, table, definition, context);
    const same = table.constraints.findIndex(
      ({ name, kind }) =>
        name !== undefined &&
        keyOf(name) === keyOf(constraint.name ?? "") &&
        (kind === "need") === (constraint.kind === "need"),
    );
    if (same < 0) table.constraints.push(constraint);
    else if (context.guard === "none") table.constraints[same] = constraint;
    schema.noteConstraint(table, constraint);
    schema.assumed.delete(keyOf(`${table.name} ${constraint.name}`));
  }
}

/** Gives a table's history table the columns that it has now, making that table if no script did. */
export function syncHistory(schema: Schema, table: TableState): void {
  if (table.history === undefined) return;
  const existing = schema.findTable(keyOf(table.history.name));
  const history = existing ?? emptyTable(table.history.name, table.place, "");
  history.columns = table.columns.map(({ name, type, traits }) => ({
    name,
    type: type || (existing && columnOf(existing, keyOf(name))?.type) || "",
    computed: undefined,
    traits: traits.filter((trait) => trait === "not null"),
  }));
  if (existing === undefined) schema.add(history);
}

function changeColumn(
  table: TableState,
  name: Name,
  context: Context,
  change: (column: ColumnState) => void,
  excused = false,
): void {
  const column = columnOf(table, name.key);
  if (column !== undefined) change(column);
  else if (!excused) complain(context, name, "that change", `${table.name} has no column ${name.text}.`);
}

function alter(schema: Schema, table: TableState, alteration: Alteration, context: Context): void {
  switch (alteration.kind) {
    case "add":
      addElements(schema, table, alteration, context);
      break;
    case "drop":
      for (const { what, name, ifExists } of alteration.parts) {
        const parts: readonly Partial<Named>[] = what === "column" ? table.columns : table.constraints;
        // A condition that names a constraint is there to ask whether it exists.
        const asked = what === "constraint" && context.assumption?.condition.toLowerCase().includes(name.key);
        if (!asked && parts.some((own) => keyOf(own.name ?? "") === name.key))
          noteLoss(schema, context, name, `DROP of ${table.name}.${name.text}`, `${table.name} ${name.key}`);
        // A constraint that is not known here may have had its name from the server.
        if (what === "constraint")
          table.constraints = table.constraints.filter((own) => keyOf(own.name ?? "") !== name.key);
        else {
          const drop = (column: ColumnState): void => {
            table.columns = table.columns.filter((own) => own !== column);
            table.constraints = table.constraints.filter(({ columns }) => !columns.includes(column));
          };
          changeColumn(table, name, context, drop, ifExists);
        }
      }
      break;
    case "retype":
      changeColumn(table, alteration.column.name, context, (column) => {
        const kept = column.traits.filter((trait) => trait !== "not null" && trait !== "sparse");
        const type = baseType(schema, alteration.column.type ?? column.type);
        if (type !== column.type)
          noteLoss(schema, context, alteration.column.name, `the new type of ${table.name}.${column.name}`);
        column.type = type;
        column.traits = [...new Set([...kept, ...alteration.column.traits])];
      });
      break;
    case "trait":
      changeColumn(table, alteration.column, context, (column) => {
        const trait = COLUMN_TRAITS.filter((known) => alteration.added && known === alteration.trait);
        column.traits = [...column.traits.filter((own) => own !== alteration.trait), ...trait];
      });
      break;
    case "full-text": {
      const listed = alteration.columns.flatMap(({ key }) => columnOf(table, key) ?? []);
      table.constraints = table.constraints.map((index) => {
        if (index.name !== FULL_TEXT_INDEX || index.kind !== "index") return index;
        const kept = index.columns.filter((column) => !listed.some((other) => other === column));
        return { ...index, columns: alteration.added ? [...kept, ...listed] : kept };
      });
      break;
    }
    case "versioning":
      syncHistory(schema, table);
      table.history = alteration.history && historyNamed(schema, nameOf(alteration.history, context));
      break;
  }
}

export const historyNamed = (schema: Schema, name: string): Named => schema.findTable(keyOf(name)) ?? { name };

export function alterTable(schema: Schema, statement: TableAlteration, context: Context): void {
  const { alteration } = statement;
  const name = nameOf(statement.path, context);
  const found = schema.find(keyOf(name));
  if (alteration === undefined || isTemporary(statement.path)) return;
  if (alteration.kind === "triggers") {
    if (found === undefined || !("triggers" in found) || context.guard === "unlikely") return;
    for (const trigger of found.triggers)
      if (alteration.names?.some(({ key }) => key === bareKey(trigger.name)) ?? true)
        trigger.disabled = !alteration.enabled || undefined;
    return;
  }
  // A view may have an index too, which holds nothing that its body does not name.
  if (found !== undefined) {
    if (found.kind === "table" && context.guard !== "unlikely") alter(schema, found, alteration, context);
    return;
  }
  const drops = alteration.kind === "drop";
  if (drops && (context.guard !== "none" || alteration.parts.every(({ ifExists }) => ifExists))) return;
  const again = (later: Context): void => alterTable(schema, statement, later);
  postpone(schema, keyOf(name), context, statement, `ALTER TABLE ${name}`, again);
}
