import { detach } from "../../grammar/text.ts";
import type { WriteVerb } from "../../grammar/write-tree.ts";
import { CatalogObject, type Column } from "../../metadata/catalog.ts";
import type { RoutineRecord } from "../../metadata/document.ts";
import { relationsBehind } from "../binder/relations.ts";
import type { Bound, Field, Read, Role, WriteUse } from "../bound.ts";
import type { Diagnostic } from "../diagnostics.ts";
import { objectsOf, rolesOf } from "../roles.ts";

/** A column of a table, view or table function, and whether only a `*` or an INSERT with no list reaches it. */
export interface Reached {
  readonly column: Column;
  readonly star: boolean;
}

export interface Touch extends Reached {
  readonly role: Role;
  readonly filter: boolean;
}

export interface ObjectWrite {
  readonly object: CatalogObject;
  readonly verb: WriteVerb;
  readonly columns: readonly Reached[];
  /** Whether it is an INSERT with no list, which leaves out the columns that the server fills. */
  readonly unlisted: boolean;
  readonly firesTriggers: boolean;
  /** Whether it adds rows without looking at any that are there. */
  readonly blind: boolean;
}

/** What an entry or a body does itself, before any view, function, procedure or trigger is followed. */
export interface Effects {
  readonly touches: readonly Touch[];
  /** The tables, views and table functions that it reads from. */
  readonly sources: readonly CatalogObject[];
  /** The views that it writes through, whose own conditions apply. */
  readonly targets: readonly CatalogObject[];
  /** The sources that it reads FOR SYSTEM_TIME. */
  readonly temporal: readonly CatalogObject[];
  readonly functions: readonly CatalogObject[];
  readonly procedures: readonly RoutineRecord[];
  readonly writes: readonly ObjectWrite[];
  readonly aggregate: boolean;
  /** Why it may do more than this. */
  readonly warnings: readonly Diagnostic[];
  readonly unseen: readonly string[];
  readonly runsUnseenSql: boolean;
}

// biome-ignore format: a list of empty lists
export const NO_EFFECTS: Effects = {
  touches: [], sources: [], targets: [], temporal: [], functions: [], procedures: [], writes: [], aggregate: false, warnings: [],
  unseen: [], runsUnseenSql: false,
};

/** Some fields and all that lie behind them. */
function spread(fields: Iterable<Field>, behind: (field: Field & { kind: "derived" }) => readonly Field[]): Set<Field> {
  const reached = new Set(fields);
  for (const field of reached) if (field.kind === "derived") for (const inner of behind(field)) reached.add(inner);
  return reached;
}

/** To name a column of a UNION or a derived table is to name those that it has its name from. */
const namedBy = (fields: Iterable<Field>): Set<Field> =>
  spread(fields, ({ inputs, key }) => inputs.filter((input) => input.key === key));

export const namedIn = ({ reads }: Bound): Set<Field> =>
  namedBy(reads.flatMap(({ node, field }) => (node === undefined ? [] : field)));

/** The catalog's columns that flow into a field. */
export function reachedFrom(field: Field, named: ReadonlySet<Field>): Reached[] {
  if (field.kind === "column") return [{ column: field, star: !named.has(field) }];
  return [...spread([field], ({ inputs }) => inputs)].flatMap((inner) =>
    inner.kind === "column" ? reachedFrom(inner, named) : [],
  );
}

function objectWrites({ relation, verb, fields, firesTriggers, merges }: WriteUse): ObjectWrite[] {
  const blind = verb === "insert" && !merges;
  const unlisted = fields === undefined;
  const columns = (fields ?? relation.columns)
    .flatMap((field) => reachedFrom(field, new Set()))
    .map(({ column }) => ({ column, star: unlisted }));
  const objects = columns.length > 0 ? new Set(columns.map(({ column }) => column.owner)) : relationsBehind(relation);
  return [...objects].flatMap((object) =>
    object instanceof CatalogObject
      ? {
          object,
          verb,
          columns: columns.filter(({ column }) => column.owner === object),
          unlisted,
          firesTriggers,
          blind,
        }
      : [],
  );
}

/** `reads` are those of the binding's that count. */
export function effectsOf(bound: Bound, reads: readonly Read[] = bound.reads): Effects {
  const named = namedIn(bound);
  const tested = spread(bound.tested, ({ basis, inputs }) => basis ?? inputs);
  return {
    touches: rolesOf(reads).map(({ column, role }) => ({
      column,
      role,
      filter: tested.has(column),
      star: !named.has(column),
    })),
    sources: objectsOf(bound.sources.filter(({ written }) => !written)),
    targets: objectsOf(bound.sources.filter(({ written, object }) => written && object?.kind !== "table")),
    temporal: objectsOf(bound.sources.filter(({ node }) => node.temporal)),
    functions: objectsOf(bound.calls),
    procedures: [...new Set(bound.procedures)],
    writes: bound.writes.flatMap(objectWrites),
    aggregate: bound.aggregates.length > 0,
    // A copy holds no slice of the entry's text.
    warnings: bound.warnings.map((warning) => structuredClone(warning)),
    unseen: bound.unseen.map(({ text }) => detach(text)),
    runsUnseenSql: bound.runsUnseenSql,
  };
}
