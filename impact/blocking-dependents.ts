import { namesIn } from "../analysis/access/unresolved-text.ts";
import type { Bound } from "../analysis/bound.ts";
import { bindModule, bindRoutine, parametersOf, parseModule } from "../analysis/modules/bodies.ts";
import { objectKey } from "../analysis/paths.ts";
import { parseAround } from "../grammar/recover.ts";
import { toFault } from "../grammar/skip.ts";
import { sequencesIn } from "../grammar/unparsed-text.ts";
import { bareKey } from "../metadata/names.ts";
import { parseType } from "../metadata/sql-type.ts";
import {
  type ColumnState,
  type ConstraintState,
  keyOf,
  type Named,
  type ObjectState,
  type Schema,
  type TableState,
} from "../schema/ddl/schema.ts";
import { SchemaCatalog } from "../schema/ddl/schema-catalog.ts";

// What SQL Server will not let go of while something else holds on to it.

/** `kind` is a constraint's, or `computed column`, `schema-bound` or `foreign key into it`. */
export interface Holder {
  readonly kind: string;
  readonly phrase: string;
  readonly constraint?: ConstraintState;
}

const tablesOf = ({ objects }: Schema): TableState[] =>
  [...objects.values()].filter((state) => state?.kind === "table");

const mentions = (expression: string | undefined, key: string): boolean =>
  expression !== undefined && namesIn(expression.replace(/'[^']*'/g, "")).has(key);

function held(constraint: ConstraintState, table: TableState, kind: string = constraint.kind): Holder {
  const { name } = constraint;
  const phrase =
    constraint.kind === "need"
      ? `the ${name ?? "partitioning"} of ${table.name}`
      : name === undefined
        ? `an unnamed ${constraint.kind} of ${table.name}`
        : `the ${constraint.kind} ${name}`;
  return { kind, phrase, constraint };
}

function boundBody(state: ObjectState, catalog: SchemaCatalog): Bound | undefined {
  if (state.kind === "table" || state.kind === "synonym") return undefined;
  try {
    const [head] = parseAround(state.sql, state.quotedIdentifier).parsed.statements;
    if (head === undefined || !("schemaBound" in head) || !head.schemaBound) return undefined;
    return state.kind === "view" || state.kind === "function"
      ? bindModule(parseModule(state), state.name, catalog).bound
      : bindRoutine({ name: state.name, kind: state.kind, definition: state }, catalog).bound;
  } catch (thrown) {
    toFault(thrown);
    return undefined;
  }
}

/** The schema-bound modules that use an object, or one of its columns. */
export function schemaBoundOn(schema: Schema, object: Named, column?: Named): Holder[] {
  const catalog = new SchemaCatalog(schema, () => undefined);
  const key = column === undefined ? bareKey(object.name) : keyOf(column.name);
  return [...schema.objects.values()].flatMap((state) => {
    if (state === undefined || state === object || !/schemabinding/i.test(state.sql) || !mentions(state.sql, key))
      return [];
    const { reads = [], writes = [], sources = [], calls = [] } = boundBody(state, catalog) ?? {};
    const uses =
      column === undefined
        ? [...sources, ...calls].some((use) => use.object?.name === object.name)
        : [...reads.map(({ field }) => field), ...writes.flatMap(({ fields = [] }) => fields)].some(
            (field) => field.kind === "column" && field.owner.name === object.name && field.key === key,
          );
    return uses ? { kind: "schema-bound", phrase: `the schema-bound ${state.kind} ${state.name}` } : [];
  });
}

/** The foreign keys that point to a table, each with the columns that it points to. */
export function keysInto(
  schema: Schema,
  table: TableState,
): (Holder & { from: TableState; columns: readonly string[] })[] {
  const primary = table.constraints.find(({ kind }) => kind === "primary key")?.columns ?? [];
  return tablesOf(schema).flatMap((from) =>
    from.constraints.flatMap((constraint) => {
      const { references } = constraint;
      if (references === undefined || keyOf(references.table.name) !== keyOf(table.name)) return [];
      const columns = (references.columns.length > 0 ? references.columns : primary).map(({ name }) => keyOf(name));
      return { ...held(constraint, from, "foreign key into it"), from, columns };
    }),
  );
}

export function holdersOfColumn(schema: Schema, table: TableState, column: ColumnState): Holder[] {
  const key = keyOf(column.name);
  return [
    ...table.constraints
      .filter(
        ({ kind, columns, expression }) =>
          columns.includes(column) || (kind !== "default" && mentions(expression, key)),
      )
      .map((constraint) => held(constraint, table)),
    ...table.columns
      .filter(({ computed }) => mentions(computed, key))
      .map(({ name }) => ({ kind: "computed column", phrase: `the computed column ${table.name}.${name}` })),
    ...keysInto(schema, table).filter(({ columns }) => columns.includes(key)),
    ...schemaBoundOn(schema, table, column),
  ];
}

/** What keeps a view or a function from being dropped, altered or renamed. */
export function holdersOfModule(schema: Schema, module: ObjectState): Holder[] {
  const call = new RegExp(`\\.\\s*[["]?${bareKey(module.name).replace(/\W/g, "\\$&")}[\\]"]?\\s*\\(`, "i");
  const calls = (expression: string | undefined): boolean => module.kind === "function" && call.test(expression ?? "");
  return [
    ...tablesOf(schema).flatMap((table) => [
      ...table.constraints.filter(({ expression }) => calls(expression)).map((constraint) => held(constraint, table)),
      ...table.columns
        .filter(({ computed }) => calls(computed))
        .map(({ name }) => ({ kind: "computed column", phrase: `the computed column ${table.name}.${name}` })),
    ]),
    ...schemaBoundOn(schema, module),
  ];
}

export function holdersOfType(schema: Schema, name: string): Holder[] {
  return [...schema.objects.values()].flatMap((state) => {
    if ((state?.kind !== "procedure" && state?.kind !== "function") || !mentions(state.sql, bareKey(name))) return [];
    const uses = parametersOf({ definition: state })?.some(({ type }) => parseType(type ?? "").name === keyOf(name));
    return uses ? { kind: "parameter", phrase: `a parameter of ${state.name}` } : [];
  });
}

export function holdersOfSequence(schema: Schema, name: string): Holder[] {
  return tablesOf(schema).flatMap((table) =>
    table.constraints
      .filter(({ expression = "" }) => sequencesIn(expression).some((path) => objectKey(path) === keyOf(name)))
      .map((constraint) => held(constraint, table)),
  );
}
