import { isTemporary } from "../../analysis/paths.ts";
import type {
  Drop,
  FunctionDefinition,
  RoutineDefinition,
  SynonymDefinition,
  TableDefinition,
  TypeDefinition,
  ViewDefinition,
} from "../../grammar/definition-tree.ts";
import { toFault } from "../../grammar/skip.ts";
import type { QueryStatement } from "../../grammar/statement-tree.ts";
import { firstSelect, lastOf, type Path, type Span } from "../../grammar/tree.ts";
import { prefixOf } from "../../metadata/names.ts";
import { selectedColumns } from "./bodies.ts";
import { type Context, clash, complain, nameOf, noteLoss, postpone, textOf } from "./context.ts";
import { keyOf, type ModuleState, type ObjectState, type Schema, type TableState } from "./schema.ts";
import { SchemaCatalog } from "./schema-catalog.ts";
import { removeSequence } from "./sequences.ts";
import { addElements, columnState, emptyTable, FILETABLE_COLUMNS, historyNamed, syncHistory } from "./tables.ts";
import { otherDatabase } from "./targets.ts";

// CREATE and DROP of whole objects.

const placed = (name: string, statement: Span, context: Context): { name: string; place: string; sql: string } => ({
  name,
  place: context.placeOf(statement.start),
  sql: textOf(context, statement),
});

/** Whether a plain CREATE goes ahead. Outside any IF, it replaces an earlier object of the same name. */
function mayCreate(
  earlier: Pick<ObjectState, "place" | "sql"> | undefined,
  name: string,
  statement: Span,
  context: Context,
): boolean {
  const made = context.assumption?.made;
  if (earlier === undefined) made?.add(keyOf(name));
  else if (earlier.sql !== textOf(context, statement) || context.reviewer !== undefined) {
    clash(context, statement, `${name} replaces the definition at ${earlier.place}.`, `${name} exists already.`);
    if (context.guard === "if" && made?.has(keyOf(name)))
      context.warn(
        `${context.placeOf(statement.start)}: this ${name} is left out for the one at ${earlier.place}. Which of them runs cannot be worked out.`,
      );
  }
  return earlier === undefined || context.guard === "none";
}

function newTable(
  schema: Schema,
  path: Path,
  statement: Span,
  context: Context,
  fill: (table: TableState) => void,
): void {
  if (isTemporary(path) || path.at(-3)?.key === "tempdb") return;
  const { name, place, sql } = placed(nameOf(path, context), statement, context);
  if (!mayCreate(schema.find(keyOf(name)), name, statement, context)) return;
  const table = emptyTable(name, place, sql);
  try {
    fill(table);
  } catch (thrown) {
    const { message } = toFault(thrown);
    if (context.guard !== "unlikely") context.warn(`${place}: the table ${name} is left out. ${message}`);
    return;
  }
  schema.add(table);
}

export function selectInto(schema: Schema, statement: QueryStatement, context: Context): void {
  const path = firstSelect(statement.query).into?.path;
  if (path === undefined) return;
  newTable(schema, path, statement, context, (table) => {
    table.columns = selectedColumns(context.parsed, path, statement, undefined, new SchemaCatalog(schema, () => {}));
  });
}

export function createTable(schema: Schema, statement: TableDefinition, context: Context): void {
  const { path, query, clone, form, history, columns } = statement;
  newTable(schema, path, statement, context, (table) => {
    const names = columns.length > 0 ? columns.map(({ name }) => name) : undefined;
    const original = clone && schema.findTable(keyOf(nameOf(clone, context)));
    if (query !== undefined)
      table.columns = selectedColumns(context.parsed, path, query, names, new SchemaCatalog(schema, () => {}));
    else if (form === "filetable")
      table.columns = FILETABLE_COLUMNS.map(([name, type]) => ({ name, type, computed: undefined, traits: [] }));
    else if (original !== undefined) table.columns = original.columns.map((column) => ({ ...column }));
    else if (clone !== undefined)
      context.warn(`${table.place}: ${table.name} has no columns. No script creates what it clones.`);
    else addElements(schema, table, statement, context);
    table.history = history && historyNamed(schema, nameOf(history, context));
  });
}

export function defineModule(
  schema: Schema,
  statement: ViewDefinition | FunctionDefinition | RoutineDefinition,
  context: Context,
): void {
  const { path, verb } = statement;
  const trigger = statement.kind === "create-routine" ? statement.trigger : undefined;
  // A trigger on the database or the server answers to DDL, and no query or write fires it.
  if (isTemporary(path) || (trigger !== undefined && trigger.table === undefined)) return;
  const tableName = trigger?.table && nameOf(trigger.table, context);
  const table = tableName === undefined ? undefined : schema.find(keyOf(tableName));
  if (tableName !== undefined && table === undefined) {
    const again = (later: Context): void => defineModule(schema, statement, later);
    postpone(schema, keyOf(tableName), context, statement, `the trigger ${lastOf(path).text} on ${tableName}`, again);
    return;
  }
  const name = table === undefined ? nameOf(path, context) : prefixOf(table.name) + lastOf(path).text;
  const earlier = schema.find(keyOf(name));
  if (earlier?.kind === "procedure" && statement.kind === "create-routine" && statement.number > 1) {
    earlier.numbered ??= new Map();
    earlier.numbered.set(statement.number, {
      sql: textOf(context, statement),
      quotedIdentifier: context.parsed.quotedIdentifier,
    });
    return;
  }
  const isProvisional = earlier !== undefined && schema.provisional.has(earlier);
  if (verb === "create" && !isProvisional && !mayCreate(earlier, name, statement, context)) return;
  if (earlier !== undefined && context.guard === "unlikely") return;
  if (verb === "alter" && earlier === undefined && schema.hasSeen(keyOf(name))) {
    complain(context, statement, `ALTER of ${name}`, schema.fateOf(keyOf(name)));
    return;
  }
  // If `ALTER VIEW v` came before `CREATE VIEW v`, the scripts are out of order, and the ALTER has the newer text.
  if (earlier !== undefined && schema.provisional.delete(earlier) && verb === "create") return;
  const common = { ...placed(name, statement, context), quotedIdentifier: context.parsed.quotedIdentifier };
  if (earlier?.kind === "trigger") earlier.table.triggers.delete(earlier);
  let object: ObjectState;
  if (trigger !== undefined && table !== undefined && "triggers" in table) {
    object = { ...common, kind: "trigger", table, insteadOf: trigger.insteadOf, verbs: [...trigger.verbs] };
    table.triggers.add(object);
  } else {
    const kind =
      statement.kind === "create-view" ? "view" : statement.kind === "create-function" ? "function" : "procedure";
    const altered: ModuleState = { ...common, kind, triggers: earlier?.kind === "view" ? earlier.triggers : new Set() };
    for (const own of altered.triggers) own.table = altered;
    if (earlier?.kind === "procedure") altered.numbered = earlier.numbered;
    object = altered;
  }
  if (verb === "alter" && earlier === undefined) schema.provisional.add(object);
  schema.add(object);
  if (earlier !== undefined && earlier.sql !== object.sql)
    noteLoss(schema, context, statement, `ALTER of ${name}`, name);
}

export function createSynonym(schema: Schema, statement: SynonymDefinition, context: Context): void {
  const name = nameOf(statement.path, context);
  if (!mayCreate(schema.find(keyOf(name)), name, statement, context)) return;
  const prefix = statement.target.slice(0, -2).map(({ text }) => text);
  const target = nameOf(statement.target, context);
  schema.add({ ...placed(name, statement, context), kind: "synonym", target, prefix });
}

export function createType(schema: Schema, statement: TypeDefinition, context: Context): void {
  const name = nameOf(statement.path, context);
  if (!mayCreate(schema.types.get(keyOf(name)), name, statement, context)) return;
  const columns = statement.columns?.map((column) => columnState(schema, column, context));
  schema.types.set(keyOf(name), { ...placed(name, statement, context), kind: "type", base: statement.base, columns });
}

const CATALOG_KINDS = /^(table|view|function|procedure|trigger|synonym)$/;

const DROPPED_KINDS = new Map([
  ["proc", "procedure"],
  ["aggregate", "function"],
]);

export function drop(schema: Schema, statement: Drop, context: Context): void {
  const kind = DROPPED_KINDS.get(statement.what) ?? statement.what;
  const place = context.placeOf(statement.start);
  for (const path of context.guard === "unlikely" ? [] : statement.paths) {
    if (kind === "sequence") removeSequence(schema, nameOf(path, context), `was dropped at ${place}`);
    if (kind === "sequence" || otherDatabase(schema, path, context) !== undefined) continue;
    const name = nameOf(path, context);
    const key = keyOf(name);
    const object = schema.find(key);
    const excused = statement.ifExists || context.guard !== "none" || isTemporary(path) || kind === "trigger";
    const isMissing = kind === "type" ? !schema.types.delete(key) : object === undefined && CATALOG_KINDS.test(kind);
    if (isMissing && schema.isWhole) {
      if (!statement.ifExists && !isTemporary(path))
        complain(context, statement, `DROP of ${name}`, schema.fateOf(key));
    } else if (kind === "type") continue;
    else if (object === undefined) {
      // A script that drops and then creates its objects starts on an empty database here.
      schema.waiting.delete(key);
      if (!excused) schema.wait(key, () => {}, `${place}: DROP of ${name} is left out. There is nothing of that name.`);
    } else if (object.kind !== kind) {
      if (!excused) complain(context, statement, `DROP of ${name}`, `It is a ${object.kind}.`);
    } else {
      if (object.kind === "table") syncHistory(schema, object);
      if (object.kind === "trigger") object.table.triggers.delete(object);
      for (const gone of [object, ...("triggers" in object ? object.triggers : [])])
        schema.remove(gone, `was dropped at ${place}`);
      noteLoss(schema, context, statement, `DROP of ${name}`, key);
    }
  }
}
