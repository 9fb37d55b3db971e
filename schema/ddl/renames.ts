import type { Transfer } from "../../grammar/definition-tree.ts";
import type { Execute } from "../../grammar/statement-tree.ts";
import { type Expression, lastOf } from "../../grammar/tree.ts";
import { objectIn, objectName, partsIn, prefixOf } from "../../metadata/names.ts";
import { type Context, clash, complain, nameOf, noteLoss, postpone } from "./context.ts";
import { columnOf, keyOf, type ObjectState, type Schema, type TypeState } from "./schema.ts";
import { isSequence, moveSequence } from "./sequences.ts";

const PARAMETERS = ["@objname", "@newname", "@objtype"];

function move(schema: Schema, object: ObjectState, name: string, place: string): void {
  schema.remove(object, `became ${name} at ${place}`);
  object.name = name;
  schema.add(object);
  // A trigger is always in its table's schema.
  for (const trigger of "triggers" in object ? object.triggers : []) {
    const moved = prefixOf(name) + trigger.name.slice(prefixOf(trigger.name).length);
    if (moved !== trigger.name) move(schema, trigger, moved, place);
  }
}

function moveType(schema: Schema, type: TypeState, name: string): void {
  schema.types.delete(keyOf(type.name));
  type.name = name;
  schema.types.set(keyOf(name), type);
}

export function transfer(schema: Schema, statement: Transfer, context: Context): void {
  const from = nameOf(statement.path, context);
  const found = statement.ofType ? schema.types.get(keyOf(from)) : schema.find(keyOf(from));
  const to = objectName(statement.schema.text, found?.name.slice(prefixOf(found.name).length) ?? "");
  if (context.guard === "unlikely") return;
  if (found === undefined && !statement.ofType && isSequence(schema, from)) {
    const moved = objectName(statement.schema.text, lastOf(statement.path).text);
    moveSequence(schema, from, moved, context.placeOf(statement.start));
    return;
  }
  const action = `the transfer of ${from}`;
  if (found === undefined) {
    const again = (later: Context): void => transfer(schema, statement, later);
    if (context.guard === "none") postpone(schema, keyOf(from), context, statement, action, again);
    return;
  }
  const isFree = schema.find(keyOf(to)) === undefined;
  if (isFree) noteLoss(schema, context, statement, action);
  if (found.kind === "type") moveType(schema, found, to);
  else if (isFree) move(schema, found, to, context.placeOf(statement.start));
  else clash(context, statement, `${action} is left out. ${to} exists already.`, `${to} exists already.`);
}

/** What sp_rename may mean by a name. Each gives undefined if there is no such thing, or else whether the new name was free. */
const RENAMERS = {
  object(schema: Schema, parts: readonly string[], name: string, place: string): boolean | undefined {
    const from = objectIn(parts);
    const object = parts.length > 3 ? undefined : schema.find(keyOf(from));
    const found = parts.length > 2 ? undefined : schema.findConstraint(keyOf(parts.at(-1) ?? ""));
    if (object !== undefined) {
      const to = prefixOf(object.name) + name;
      if ((schema.find(keyOf(to)) ?? object) !== object) return false;
      move(schema, object, to, place);
    } else if (typeof found === "object") {
      found.constraint.name = name;
      schema.noteConstraint(found.table, found.constraint);
    } else if (isSequence(schema, from)) moveSequence(schema, from, prefixOf(from) + name, place);
    else return undefined;
    return true;
  },
  column(schema: Schema, parts: readonly string[], name: string): boolean | undefined {
    const table = schema.findTable(keyOf(objectIn(parts.slice(0, -1))));
    const column = table && columnOf(table, keyOf(parts.at(-1) ?? ""));
    if (table === undefined || column === undefined) return undefined;
    if ((columnOf(table, keyOf(name)) ?? column) !== column) return false;
    column.name = name;
    return true;
  },
  index(schema: Schema, parts: readonly string[], name: string): boolean | undefined {
    const table = schema.findTable(keyOf(objectIn(parts.slice(0, -1))));
    const index = table?.constraints.find((own) => keyOf(own.name ?? "") === keyOf(parts.at(-1) ?? ""));
    if (table === undefined || index === undefined) return undefined;
    index.name = name;
    schema.noteConstraint(table, index);
    return true;
  },
  userdatatype(schema: Schema, parts: readonly string[], name: string): boolean | undefined {
    const type = schema.types.get(keyOf(objectIn(parts)));
    if (type !== undefined) moveType(schema, type, prefixOf(type.name) + name);
    return type && true;
  },
};

function argumentText(value: Expression | undefined, { strings, parsed }: Context): string | undefined {
  // An argument may be a bare word.
  return value?.kind === "column" ? lastOf(value.path).text : value && strings.valueOf(value, parsed)?.text;
}

/** The texts of a call's arguments, where they are known, in the order of the parameters. */
export function argumentsOf(statement: Execute, context: Context, parameters = PARAMETERS): (string | undefined)[] {
  return parameters.map((parameter, position) => {
    const positional = statement.args[position];
    const argument =
      statement.args.find(({ name }) => name?.key === parameter) ?? (positional?.name ? undefined : positional);
    return argumentText(argument?.value, context);
  });
}

/** Applies `EXEC sp_rename`. Brackets in the new name are part of it, as they are to SQL Server. */
export function rename(schema: Schema, statement: Execute, context: Context): void {
  const [from, to, kind = ""] = argumentsOf(statement, context);
  const place = context.placeOf(statement.start);
  if (from === undefined || to === undefined) {
    context.warn(`${place}: sp_rename is left out. Its names are built at run time.`);
    context.reviewer?.unseen(context);
    return;
  }
  const wanted = keyOf(kind).replace("statistics", "index");
  const parts = partsIn(from);
  if (context.guard === "unlikely" || wanted === "database" || parts.some((part) => part.startsWith("#"))) return;
  let done: boolean | undefined;
  for (const [name, renamer] of Object.entries(RENAMERS))
    if (wanted === "" || wanted === name) done ??= renamer(schema, parts, to, place);
  const action = `the rename of ${from}`;
  if (done === undefined) complain(context, statement, action, "There is nothing of that name.");
  else if (done) noteLoss(schema, context, statement, action);
  else clash(context, statement, `${action} is left out. ${to} exists already.`, `${to} exists already.`);
}
