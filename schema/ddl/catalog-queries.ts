import { objectKey } from "../../analysis/paths.ts";
import { type Expression, lastOf, type NamedSource, type Select } from "../../grammar/tree.ts";
import { objectIn, partsIn } from "../../metadata/names.ts";
import { parseType } from "../../metadata/sql-type.ts";
import type { Context } from "./context.ts";
import { exists, existsAs, type GuardValue, surely } from "./existence.ts";
import { holdsPlaceholder } from "./placeholders.ts";
import { columnOf, keyOf, type Schema } from "./schema.ts";

// The queries of `sys` and INFORMATION_SCHEMA with which a migration asks for one object or column.

const OBJECT_VIEWS =
  /^(sys\.(tables|objects|views|procedures|sysobjects)|sysobjects|information_schema\.(tables|views))$/;
const COLUMN_VIEWS = /^(sys\.columns|(sys\.)?syscolumns|information_schema\.columns)$/;
// biome-ignore format: a table
const VIEW_CODES = new Map([
  ["sys.tables", ["u"]], ["sys.views", ["v"]], ["sys.procedures", ["p"]], ["information_schema.views", ["v"]],
  ["information_schema.tables", ["u", "v"]],
]);
// biome-ignore format: a table
const FIELDS = new Map([
  ["object_id", "id"], ["id", "id"], ["table_name", "object"], ["table_schema", "schema"], ["schema_id", "schema"],
  ["column_name", "column"], ["type", "type"], ["xtype", "type"], ["table_type", "type"], ["data_type", "data type"],
]);
const TABLE_TYPES = new Map([
  ["base table", "u"],
  ["view", "v"],
]);

export function stringOf(node: Expression | undefined, { strings, parsed }: Context): string | undefined {
  const text = node && strings.valueOf(node, parsed)?.text;
  return text === undefined || holdsPlaceholder(text) ? undefined : text;
}

export function objectNamed(node: Expression | undefined, context: Context): string | undefined {
  const text = stringOf(node, context);
  return text && objectIn(partsIn(text));
}

const argumentOf = (node: Expression | undefined, name: string): Expression | undefined =>
  node?.kind === "call" && lastOf(node.path).key === name ? node.args[0] : undefined;

/** The object of `OBJECT_ID('…')`. */
export const objectOf = (node: Expression | undefined, context: Context): string | undefined =>
  objectNamed(argumentOf(node, "object_id"), context);

const conjunctsOf = (node: Expression | undefined): Expression[] =>
  node === undefined ? [] : node.kind === "and" ? node.operands.flatMap(conjunctsOf) : [node];

/** What a column of a catalog view tells of the object or column in its row. */
function fieldOf(node: Expression | undefined, sources: readonly NamedSource[]): string | undefined {
  if (node?.kind !== "column") return undefined;
  const owner = sources.find(({ alias, path }) => (alias ?? lastOf(path)).key === node.path.at(-2)?.key) ?? sources[0];
  const view = owner === undefined ? "" : objectKey(owner.path);
  const { key } = lastOf(node.path);
  if (key === "name") return COLUMN_VIEWS.test(view) ? "column" : view === "sys.schemas" ? "schema" : "object";
  const field = FIELDS.get(key);
  return field === "type" && COLUMN_VIEWS.test(view) ? undefined : field;
}

/** The values that each field must have. `more` is set where something else is tested too. */
function requiredValues(
  tests: readonly Expression[],
  sources: readonly NamedSource[],
  context: Context,
): { values: Map<string, string[]>; more: boolean } {
  const values = new Map<string, string[]>();
  const understood = tests.filter((test) => {
    if (test.kind !== "test" || test.negated || (test.operator !== "=" && test.operator !== "in")) return false;
    const field = fieldOf(test.left, sources);
    if (field === undefined || (values.has(field) && fieldOf(test.right[0], sources) === undefined)) return false;
    if (field === fieldOf(test.right[0], sources)) return field === "id" || field === "schema";
    const given = test.right.map((value) =>
      field === "id" ? objectOf(value, context) : stringOf(argumentOf(value, "schema_id") ?? value, context),
    );
    if (!given.every((value) => value !== undefined) || (given.length > 1 && !field.endsWith("type"))) return false;
    const keys = given.map((value) => keyOf(value).trim());
    values.set(field, keys);
    return true;
  });
  return { values, more: understood.length < tests.length };
}

function columnExists(
  schema: Schema,
  name: string | undefined,
  values: ReadonlyMap<string, string[]>,
): GuardValue | undefined {
  const [key] = values.get("column") ?? [];
  const verdict = key === undefined ? undefined : exists(schema, name, key);
  const types = values.get("data type");
  if (!verdict?.holds || types === undefined) return verdict;
  const table = schema.findTable(name ?? "");
  const { name: type, isBuiltIn } = parseType((table && columnOf(table, key ?? "")?.type) ?? "");
  // A computed column's type is not known yet.
  return isBuiltIn ? surely(types.includes(type)) : undefined;
}

/** Whether a query of catalog views finds the one row that it asks for. */
export function rowExists(
  schema: Schema,
  { from, where, groupBy, having }: Select,
  context: Context,
): GuardValue | undefined {
  const steps = from.flatMap((source) => (source.kind === "joined" ? source.steps : []));
  const joins = steps.filter((step) => "source" in step);
  const all = [
    ...from.map((source) => (source.kind === "joined" ? source.first : source)),
    ...joins.map(({ source }) => source),
  ];
  const sources = all.filter((source) => source.kind === "named");
  const views = sources.map(({ path }) => objectKey(path));
  // Entity Framework guards each step by its history, which is empty in a new database.
  if (views.length === 1 && /(^|\.)__(efmigrations|migration)history$/.test(views[0] ?? "")) return surely(false);
  const known = views.every((view) => OBJECT_VIEWS.test(view) || COLUMN_VIEWS.test(view) || view === "sys.schemas");
  const outer = joins.some(({ isOuter }) => isOuter);
  if (!known || outer || sources.length < all.length || joins.length < steps.length || groupBy || having)
    return undefined;

  const { values, more } = requiredValues([where, ...joins.map(({ on }) => on)].flatMap(conjunctsOf), sources, context);
  const [id, bare, owner] = ["id", "object", "schema"].map((field) => values.get(field)?.[0]);
  const name = id ?? (bare && objectIn([owner ?? "", bare]));
  // `WHERE name = 't'` matches in any schema, so the lack of dbo.t does not settle it.
  if (id === undefined && owner === undefined && schema.find(name ?? "") === undefined) return undefined;
  const codes = [
    values.get("type")?.map((type) => TABLE_TYPES.get(type) ?? type),
    ...views.map((view) => VIEW_CODES.get(view)),
  ];
  const verdicts = codes.map((own) => existsAs(schema, name, own));
  const failed = verdicts.find((verdict) => verdict?.holds === false);
  const verdict =
    failed ?? (views.some((view) => COLUMN_VIEWS.test(view)) ? columnExists(schema, name, values) : verdicts[0]);
  // Further tests can only take the row away.
  return more && verdict?.holds ? undefined : verdict;
}
