import type { Dependency } from "../analysis/access/dependencies.ts";
import {
  computedDependencies,
  constraintDependencies,
  entityKey,
  fullName,
  moduleDependencies,
  nameKey,
  typeKey,
} from "../analysis/access/dependencies.ts";
import { DependencyIndex } from "../analysis/access/dependency-index.ts";
import { headOf } from "../analysis/modules/bodies.ts";
import type { Catalog } from "../metadata/catalog.ts";
import { parseType } from "../metadata/sql-type.ts";
import { routineRecord } from "../schema/ddl/compile.ts";
import {
  type ConstraintState,
  keyOf,
  type Named,
  type ObjectState,
  type Schema,
  type TableState,
} from "../schema/ddl/schema.ts";
import { SchemaCatalog } from "../schema/ddl/schema-catalog.ts";

/** A dependency that SQL Server enforces. An ordinary view or procedure blocks nothing: it just fails later. */
export interface Blocker extends Dependency {
  readonly kind: ConstraintState["kind"] | "computed column" | "schema-bound" | "parameter";
  readonly constraint: ConstraintState | undefined;
}

/** What was last indexed of one object. It is indexed again when any name or text in `version` differs. */
interface Indexed {
  readonly version: readonly unknown[];
  readonly blockers: readonly Blocker[];
}

export function describeBlocker({ referencing, kind }: Blocker): string {
  if (kind === "parameter" && referencing.kind !== "constraint") return `a parameter of ${referencing.name}`;
  if (referencing.kind === "column") return `the computed column ${fullName(referencing)}`;
  if (referencing.kind !== "constraint")
    return `the schema-bound ${referencing.kind.endsWith("function") ? "function" : referencing.kind} ${referencing.name}`;
  const { record, table } = referencing;
  if (kind === "need") return `the ${record.name ?? "partitioning"} of ${table.name}`;
  return record.name === undefined ? `an unnamed ${kind} of ${table.name}` : `the ${kind} ${record.name}`;
}

/** The name of the table or module that a blocker is, or is part of. */
export const ownerOf = ({ referencing }: Blocker): string =>
  (referencing.kind === "constraint"
    ? referencing.table
    : referencing.kind === "column"
      ? referencing.owner
      : referencing
  ).name;

/** The columns that a foreign key points to. */
export function referencedColumns(schema: Schema, { references }: ConstraintState): readonly Named[] {
  if (references === undefined) return [];
  if (references.columns.length > 0) return references.columns;
  const { constraints = [] } = schema.findTable(keyOf(references.table.name)) ?? {};
  return constraints.find(({ kind }) => kind === "primary key")?.columns ?? [];
}

const namesOf = (items: readonly Named[]): string[] => items.map(({ name }) => name);

/** The dependency index of a schema that a change is altering. Before each answer, it indexes again what has changed. */
export class BlockingDependents {
  private readonly schema: Schema;
  private readonly index = new DependencyIndex<Blocker>();
  private readonly indexed = new Map<ObjectState, Indexed>();

  constructor(schema: Schema) {
    this.schema = schema;
  }

  /** What blocks a change to a table, module or sequence, or to one column of a table. */
  of(object: string, column?: string): Blocker[] {
    return this.ofKey(nameKey(object, column));
  }

  /** The same by a key of the index. It first looks through the schema for what has changed. */
  ofKey(key: string): Blocker[] {
    const { schema, index, indexed } = this;
    const catalog = new SchemaCatalog(schema, () => undefined);
    for (const [state, { version, blockers }] of indexed) {
      const now = schema.find(keyOf(state.name)) === state ? this.versionOf(state) : [];
      if (now.length === version.length && now.every((part, at) => part === version[at])) continue;
      index.remove(blockers);
      indexed.delete(state);
    }
    for (const state of schema.objects.values()) {
      if (state === undefined || indexed.has(state)) continue;
      const blockers = state.kind === "table" ? this.inTable(state, catalog) : this.inModule(state, catalog);
      index.add(blockers);
      indexed.set(state, { version: this.versionOf(state), blockers });
    }
    return index.on(key);
  }

  private versionOf(state: ObjectState): unknown[] {
    const version: unknown[] = [state.name, state.sql];
    if (state.kind !== "table") return version;
    for (const { name, computed } of state.columns) version.push(name, computed);
    for (const own of state.constraints)
      version.push(own, own.name, own.references?.table.name, ...namesOf(referencedColumns(this.schema, own)));
    return version;
  }

  private inTable(state: TableState, catalog: Catalog): Blocker[] {
    const table = catalog.find(keyOf(state.name));
    if (table === undefined) return [];
    const inConstraints = state.constraints.flatMap((constraint, position) => {
      const columns = namesOf(referencedColumns(this.schema, constraint));
      const references = constraint.references && { table: constraint.references.table.name, columns };
      const record = { ...constraint, columns: namesOf(constraint.columns), references };
      return blockersFrom(
        constraintDependencies({ kind: "constraint", table, record, position }),
        constraint.kind,
        constraint,
      );
    });
    return [...inConstraints, ...blockersFrom(computedDependencies(table), "computed column")];
  }

  private inModule(state: ObjectState, catalog: Catalog): Blocker[] {
    const head = state.kind === "table" || state.kind === "synonym" ? undefined : headOf(state);
    const types = (head?.parameters ?? [])
      .map(({ type = "" }) => parseType(type))
      .filter(({ isBuiltIn }) => !isBuiltIn);
    if (!head?.schemaBound && types.length === 0) return [];
    const module = routineRecord(state)[0] ?? catalog.find(keyOf(state.name));
    if (module === undefined) return [];
    const parameters = types.map(
      ({ name }) => ({ referencing: module, referenced: typeKey(name), how: "text" }) as const,
    );
    const body = head?.schemaBound ? moduleDependencies(module, catalog) : [];
    // A function that calls itself does not block its own drop.
    const others = body.filter(({ referenced }) => referenced !== entityKey(module));
    return [...blockersFrom(parameters, "parameter"), ...blockersFrom(others, "schema-bound")];
  }
}

function blockersFrom(
  dependencies: readonly Dependency[],
  kind: Blocker["kind"],
  constraint?: ConstraintState,
): Blocker[] {
  const enforced = dependencies.filter(({ how }) => how === "text" || how === "member" || how === "foreign key");
  return enforced.map((dependency) => ({ ...dependency, kind, constraint }));
}
