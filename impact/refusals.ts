import { namesIn } from "../analysis/access/unresolved-text.ts";
import type { Alteration, Drop, DroppedPart } from "../grammar/definition-tree.ts";
import type { Execute, Statement } from "../grammar/statement-tree.ts";
import type { ColumnDefinition } from "../grammar/tree.ts";
import { objectIn, partsIn } from "../metadata/names.ts";
import { parseType } from "../metadata/sql-type.ts";
import { type Context, nameOf } from "../schema/ddl/context.ts";
import { argumentsOf } from "../schema/ddl/renames.ts";
import { type ColumnState, columnOf, keyOf, type Schema, type TableState } from "../schema/ddl/schema.ts";
import { baseType } from "../schema/ddl/tables.ts";
import {
  type Holder,
  holdersOfColumn,
  holdersOfModule,
  holdersOfSequence,
  holdersOfType,
  keysInto,
  schemaBoundOn,
} from "./blocking-dependents.ts";

/** Why SQL Server would not run a statement. */
export interface Objection {
  readonly reason: string;
  /** The table, where all that stands in the way is constraints whose names only the server knows. */
  readonly unnamedIn?: TableState | undefined;
  /** What stands in the way, where dropping that would do. */
  readonly holders?: readonly Holder[];
}

function objection(subject: string, fate: string, holders: readonly Holder[], table?: TableState): Objection[] {
  if (holders.length === 0) return [];
  const phrases = [...new Set(holders.map(({ phrase }) => phrase))];
  const isUnnamed = holders.every(({ constraint }) => constraint !== undefined && constraint.name === undefined);
  const reason = `${subject} cannot be ${fate} while ${phrases.join(" and ")} ${phrases.length > 1 ? "need" : "needs"} it.`;
  return [{ reason, holders, unnamedIn: isUnnamed ? table : undefined }];
}

const isHistory = (schema: Schema, table: TableState): boolean =>
  [...schema.objects.values()].some((state) => state?.kind === "table" && state.history === table);

const whileVersioned = ({ name }: TableState, fate: string): Objection[] => [
  { reason: `${name} cannot be ${fate} while system versioning is on.` },
];

/** Whether a statement adds, drops or retypes a column. */
function altersColumns(alteration: Alteration | undefined): boolean {
  if (alteration?.kind === "add") return alteration.columns.length > 0;
  return alteration?.kind === "drop"
    ? alteration.parts.some(({ what }) => what === "column")
    : alteration?.kind === "retype";
}

function dropParts(schema: Schema, table: TableState, parts: readonly DroppedPart[]): Objection[] {
  const dropped = new Set<unknown>();
  const remaining = (holders: Holder[]): Holder[] =>
    holders.filter(({ constraint, phrase }) => !dropped.has(constraint) && !dropped.has(phrase));
  // One statement may drop a computed column along with what it is computed from, in any order.
  for (const { what, name } of parts)
    if (what === "column") dropped.add(`the computed column ${table.name}.${columnOf(table, name.key)?.name}`);
  const objections = parts.flatMap(({ what, name }) => {
    const column = what === "column" ? columnOf(table, name.key) : undefined;
    if (column !== undefined)
      return objection(
        `${table.name}.${column.name}`,
        "dropped",
        remaining(holdersOfColumn(schema, table, column)),
        table,
      );
    const constraint = table.constraints.find((own) => what === "constraint" && keyOf(own.name ?? "") === name.key);
    if (constraint !== undefined) dropped.add(constraint);
    if (constraint?.kind !== "primary key" && constraint?.kind !== "unique") return [];
    const own = constraint.columns
      .map((part) => keyOf(part.name))
      .sort()
      .join();
    const keys = keysInto(schema, table).filter(({ columns }) => columns.toSorted().join() === own);
    return objection(name.text, "dropped", remaining(keys));
  });
  const isEmptied = table.columns.every((column) =>
    parts.some(({ what, name }) => what === "column" && name.key === keyOf(column.name)),
  );
  return isEmptied ? [{ reason: `${table.name} would have no column left.` }] : objections;
}

function retype(schema: Schema, table: TableState, column: ColumnState, definition: ColumnDefinition): Objection[] {
  const [was, is] = [parseType(column.type), parseType(baseType(schema, definition.type ?? column.type))];
  const isSame = was.spelling === is.spelling;
  const isSameKind = isSame || was.name === is.name;
  const isResized = isSameKind && /^n?var/.test(was.name);
  const grows = isResized && is.size >= was.size && Number.isFinite(is.size);
  const tightens = definition.traits.includes("not null") && !column.traits.includes("not null");
  const allows = ({ kind }: Holder): boolean => {
    if (kind === "default") return isSameKind;
    if (kind === "check") return isSame || isResized;
    if (kind === "index" || kind === "unique") return (isSame || grows) && !tightens;
    return (kind.startsWith("foreign key") || kind === "primary key") && isSame;
  };
  const holders = holdersOfColumn(schema, table, column).filter((holder) => !allows(holder));
  return objection(`${table.name}.${column.name}`, "altered", holders, table);
}

function dropObjects(schema: Schema, { what, paths }: Drop, context: Context): Objection[] {
  const names = paths.map((path) => nameOf(path, context));
  return names.flatMap((name, at) => {
    const gone = names.slice(0, at + 1).map(keyOf);
    const remaining = (holders: Holder[]): Holder[] =>
      holders.filter(
        ({ phrase }) => !gone.some((key) => keyOf(phrase).endsWith(` ${key}`) && phrase.includes("schema-bound")),
      );
    const object = schema.find(keyOf(name));
    if (what === "sequence") return objection(name, "dropped", holdersOfSequence(schema, name));
    if (what === "type") return objection(name, "dropped", holdersOfType(schema, name));
    if (object === undefined || object.kind === "synonym") return [];
    if (object.kind !== "table") return objection(object.name, "dropped", remaining(holdersOfModule(schema, object)));
    if (object.history !== undefined || isHistory(schema, object)) return whileVersioned(object, "dropped");
    const keys = keysInto(schema, object).filter(({ from }) => !gone.includes(keyOf(from.name)));
    return objection(object.name, "dropped", [...keys, ...schemaBoundOn(schema, object)], keys[0]?.from);
  });
}

function rename(schema: Schema, statement: Execute, context: Context): Objection[] {
  const parts = partsIn(argumentsOf(statement, context)[0] ?? "");
  const object = schema.find(keyOf(objectIn(parts)));
  if (object !== undefined)
    return objection(
      object.name,
      "renamed",
      object.kind === "table" ? schemaBoundOn(schema, object) : holdersOfModule(schema, object),
    );
  const table = schema.findTable(keyOf(objectIn(parts.slice(0, -1))));
  const column = table && columnOf(table, keyOf(parts.at(-1) ?? ""));
  if (table === undefined || column === undefined) return [];
  // Keys and indexes follow a new name. Whatever holds the old one as text does not.
  const holders = holdersOfColumn(schema, table, column).filter(
    ({ constraint }) =>
      constraint === undefined ||
      (constraint.kind !== "default" && namesIn(constraint.expression ?? "").has(keyOf(column.name))),
  );
  return objection(`${table.name}.${column.name}`, "renamed", holders, table);
}

/** What SQL Server would have against a statement, in the schema as it stands. */
export function objectionsTo(statement: Statement, schema: Schema, context: Context): Objection[] {
  if (statement.kind === "drop") return dropObjects(schema, statement, context);
  if (statement.kind === "execute")
    return statement.procedure?.at(-1)?.key === "sp_rename" ? rename(schema, statement, context) : [];
  const object = "path" in statement ? schema.find(keyOf(nameOf(statement.path, context))) : undefined;
  if (object === undefined) return [];
  if ((statement.kind === "create-view" || statement.kind === "create-function") && statement.verb !== "create")
    return objection(object.name, "altered", holdersOfModule(schema, object));
  if (statement.kind === "transfer") return objection(object.name, "moved", schemaBoundOn(schema, object));
  if (object.kind !== "table") return [];
  if (statement.kind === "truncate" && (object.history !== undefined || isHistory(schema, object)))
    return whileVersioned(object, "truncated");
  if (statement.kind === "truncate")
    return objection(
      object.name,
      "truncated",
      keysInto(schema, object).filter(({ from }) => from !== object),
    );
  const alteration = statement.kind === "alter-table" ? statement.alteration : undefined;
  if (altersColumns(alteration) && isHistory(schema, object)) return whileVersioned(object, "altered");
  if (alteration?.kind === "drop") return dropParts(schema, object, alteration.parts);
  const column = alteration?.kind === "retype" ? columnOf(object, alteration.column.name.key) : undefined;
  return column !== undefined && alteration?.kind === "retype" ? retype(schema, object, column, alteration.column) : [];
}
