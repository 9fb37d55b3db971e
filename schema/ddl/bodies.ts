import { Binding } from "../../analysis/binder/binding.ts";
import { bindExpression } from "../../analysis/binder/expressions.ts";
import { schemaOf } from "../../analysis/binder/objects.ts";
import { asTable, declaredTable } from "../../analysis/binder/relations.ts";
import { bindSteps } from "../../analysis/binder/statements.ts";
import { type Bound, derived, type Read, type Relation } from "../../analysis/bound.ts";
import { columnsBehind, inTextOrder } from "../../analysis/roles.ts";
import { TypeReader } from "../../analysis/types.ts";
import { Fault, toFault } from "../../grammar/skip.ts";
import type { FunctionDefinition, QueryStatement, Statement, ViewDefinition } from "../../grammar/statement-tree.ts";
import { type ColumnDefinition, lastOf } from "../../grammar/tree.ts";
import type { Catalog, Column } from "../../metadata/catalog.ts";
import type { ColumnRecord, Reference } from "../../metadata/document.ts";
import { widthOf } from "../../metadata/widths.ts";
import type { Definition } from "./definitions.ts";

/** What binding a body finds. */
export interface Body {
  /** Absent where the definition declares its columns. */
  readonly columns: ColumnRecord[] | undefined;
  readonly uses: Reference[];
  /** Why it may have found less than there is. */
  readonly gaps: readonly string[];
}

export interface Context {
  readonly catalog: Catalog;
  /** The built-in type behind a user-defined one. */
  baseType(type: string): string;
  tableType(type: string): readonly ColumnDefinition[] | undefined;
}

const referenceTo = ({ owner, name }: Column): Reference => [owner.name, name];

function bindingFor({ parsed, statement }: Definition, { catalog }: Context): Binding {
  const binding = new Binding(parsed, catalog, "definition", new Map());
  const schema = "path" in statement ? schemaOf(statement.path) : "dbo";
  if (schema !== "dbo") binding.ownSchema = schema;
  return binding;
}

function columnRecord(name: string, type: string, position: number): ColumnRecord {
  return [name, type, widthOf(type), position + 1];
}

/** The columns that the reads reach, then the objects that none of them stands for: functions, and tables that are only counted. */
function usesOf(bound: Bound, reads: readonly Read[], alsoReached: readonly Column[]): Reference[] {
  const columns = columnsBehind(inTextOrder(reads).map(({ field }) => field));
  const covered = new Set([...columns, ...alsoReached].map(({ owner }) => owner));
  const objects = new Set(inTextOrder([...bound.sources, ...bound.calls]).flatMap(({ object }) => object ?? []));
  return [
    ...columns.map(referenceTo),
    ...[...objects].filter((object) => !covered.has(object)).map(({ name }): Reference => [name]),
  ];
}

export function declaredColumns(
  definition: Definition,
  columns: readonly ColumnDefinition[],
  context: Context,
): ColumnRecord[] {
  const resolved = columns.map((column) => ({ ...column, type: column.type && context.baseType(column.type) }));
  return resolved.map(({ name, type, computed }, position) => {
    if (computed === undefined) return columnRecord(name.text, type ?? "", position);
    const binding = bindingFor(definition, context);
    const scope = {
      sources: [{ name, schema: undefined, hidden: undefined, relation: declaredTable(resolved) }],
      outer: undefined,
    };
    bindExpression(binding, scope, computed, "W", undefined);
    return columnRecord(
      name.text,
      context.baseType(new TypeReader(binding.bound).typeOf(derived(name, [], computed)) ?? ""),
      position,
    );
  });
}

function resultOf(binding: Binding, statement: ViewDefinition | FunctionDefinition, query: QueryStatement): Relation {
  bindSteps(binding, [query], undefined);
  const result = binding.bound.steps[0]?.result as Relation;
  if (result.open) throw new Fault("unknown-table", `Its star cannot be expanded. ${binding.bound.warnings[0]}`, 0);
  return asTable(result, lastOf(statement.path), statement.kind === "create-view" ? statement.columnNames : undefined);
}

function resultColumns(bound: Bound, { columns }: Relation, context: Context): ColumnRecord[] {
  const types = new TypeReader(bound);
  return columns.map((field, position) =>
    columnRecord(field.name ?? "", context.baseType(types.typeOf(field) ?? ""), position),
  );
}

export function bindView(definition: Definition<ViewDefinition>, context: Context): Body {
  const { statement } = definition;
  const binding = bindingFor(definition, context);
  const { bound } = binding;
  const result = resultOf(binding, statement, statement.query);
  const sources = result.columns.map((field) => columnsBehind([field]));
  const columns = resultColumns(bound, result, context);
  for (const [position, column] of columns.entries())
    if (sources[position]?.length) column[4] = sources[position].map(referenceTo);
  const filters = bound.reads.filter(({ role, selected }) => role !== "S" && !selected);
  return { columns, uses: usesOf(bound, filters, sources.flat()), gaps: bound.warnings };
}

/** Binds procedural code a statement at a time, so that one fault does not hide what the others read. */
function bindProcedural(binding: Binding, statements: readonly Statement[], context: Context): void {
  for (const statement of statements) {
    const nests = statement.kind === "block" || statement.kind === "branch";
    try {
      bindSteps(binding, [nests ? { ...statement, body: [] } : statement], undefined);
    } catch (thrown) {
      binding.warn(toFault(thrown).message);
    }
    if (nests) bindProcedural(binding, statement.body, context);
    if (statement.kind === "declare") declareTypedTables(binding, statement.variables, context);
  }
}

function declareTypedTables(binding: Binding, variables: FunctionDefinition["parameters"], context: Context): void {
  for (const { name, type } of variables) {
    const columns = type === undefined ? undefined : context.tableType(type);
    if (columns !== undefined) binding.tables.set(name.key, declaredTable(columns));
  }
}

export function bindFunction(definition: Definition<FunctionDefinition>, context: Context): Body {
  const { statement } = definition;
  const binding = bindingFor(definition, context);
  const { bound } = binding;
  declareTypedTables(binding, statement.parameters, context);
  if (statement.resultVariable !== undefined)
    binding.tables.set(statement.resultVariable.key, declaredTable(statement.columns ?? []));
  const columns =
    statement.query === undefined
      ? undefined
      : resultColumns(bound, resultOf(binding, statement, statement.query), context);
  bindProcedural(binding, statement.body, context);
  return { columns, uses: usesOf(bound, bound.reads, []), gaps: bound.warnings };
}
