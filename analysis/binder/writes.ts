import { Identifier, Token } from "../../grammar/tokens.ts";
import { type Expression, lastOf, type Name, type NamedSource, type Path } from "../../grammar/tree.ts";
import type { Assignment, Change, Insert, Inserted, Write, WriteVerb } from "../../grammar/write-tree.ts";
import type { RoutineRecord } from "../../metadata/document.ts";
import type { BoundStatement, Field, Relation, Step, WriteUse } from "../bound.ts";
import type { Binding } from "./binding.ts";
import { listedTarget, noteWrite } from "./changed-tables.ts";
import { bindAll, bindExpression, bindMethodArguments, bindTested } from "./expressions.ts";
import { bindItems, bindQuery } from "./queries.ts";
import { Rowset, relationsBehind } from "./relations.ts";
import { resolveColumn, type Scope, type Source } from "./scope.ts";
import { bindFrom } from "./sources.ts";

// A write is a query with a target.

interface Target {
  readonly target: Source;
  /** What the write's expressions see. */
  readonly scope: Scope;
}

/** A table is not read merely by being written to. */
function markWritten(binding: Binding, { relation, name }: Source): void {
  if (!binding.followsCalls) return;
  const { sources, steps } = binding.bound;
  const behind = relationsBehind(relation);
  const own = sources.findLast(({ node }) => (node.alias ?? lastOf(node.path)) === name);
  for (const object of own === undefined ? behind : []) {
    const use = sources.findLast((source) => source.object === object && source.step === steps.at(-1));
    if (use !== undefined) use.written = true;
  }
  if (own !== undefined) own.written = true;
}

function bindNamedTarget(binding: Binding, outer: Scope, node: NamedSource): Target {
  const scope = bindFrom(binding, outer, [node]);
  const target = scope.sources[0] as Source;
  markWritten(binding, target);
  return { target, scope };
}

function bindChangeTarget(binding: Binding, outer: Scope, change: Change): Target {
  const listed = listedTarget(change);
  if (listed === undefined) {
    const { target, scope } = bindNamedTarget(binding, outer, change.target);
    return { target, scope: { sources: [target, ...bindFrom(binding, scope, change.from).sources], outer } };
  }
  const scope = bindFrom(binding, outer, change.from);
  const name = listed.alias ?? (listed.kind === "named" ? lastOf(listed.path) : undefined);
  // Only a PIVOT can hide the listed source.
  const target = scope.sources.find((source) => source.name === name) ?? (scope.sources[0] as Source);
  markWritten(binding, target);
  return { target, scope };
}

/** The target's column on the left of a SET, or in a column list. Only the target may own it. */
function writtenField(binding: Binding, target: Source, path: Path): Field {
  const owner = path.length > 1 && target.relation.find(lastOf(path).key) === undefined ? path.at(-2) : undefined;
  // `location.X = 1` sets a property of a column.
  const name = owner !== undefined && target.relation.find(owner.key) !== undefined ? owner : lastOf(path);
  const field = resolveColumn({ sources: [target], outer: undefined }, [name]);
  // A CTE or derived table has to list a column for it to be assigned, and that is no reading of it.
  const { reads } = binding.bound;
  for (
    let inner: Field | undefined = field;
    inner?.kind === "derived";
    inner = inner.inputs.length === 1 ? inner.inputs[0] : undefined
  ) {
    const { expression } = inner;
    const at = expression === undefined ? -1 : reads.findLastIndex(({ node }) => node === expression);
    if (at >= 0) reads.splice(at, 1);
  }
  return field;
}

function record(
  binding: Binding,
  { relation }: Source,
  verb: WriteVerb,
  fields: readonly Field[] | undefined,
  firesTriggers = true,
): void {
  binding.bound.writes.push({ relation, verb, fields, firesTriggers });
}

function recordInsert(
  binding: Binding,
  target: Source,
  columns: readonly Name[] | undefined,
  firesTriggers = true,
): void {
  if (columns === undefined) binding.countColumns(target.relation.columns.length, target.name.start);
  record(
    binding,
    target,
    "insert",
    columns?.map((name) => writtenField(binding, target, [name])),
    firesTriggers,
  );
}

/** Notes how many values the last insert is given. */
function noteWidth({ statement: recorded, bound }: Binding, width: number | RoutineRecord | undefined): void {
  recorded?.inserts.push({ write: bound.writes.at(-1) as WriteUse, width });
}

function valueCountOf(
  { rows, source, isBulk }: Insert,
  { rows: selected, calls }: BoundStatement,
): number | RoutineRecord | undefined {
  if (source?.kind === "query") return selected?.open ? undefined : selected?.columns.length;
  const called = calls[0]?.module;
  if (source !== undefined) return called?.kind === "procedure" ? called : undefined;
  return rows[0]?.length ?? (isBulk ? undefined : 0);
}

function bindAssignments(binding: Binding, { target, scope }: Target, assignments: readonly Assignment[]): void {
  const fields = assignments.flatMap(({ column, compound, method, values }) => {
    if (method === undefined) bindAll(binding, scope, values, "W");
    else bindMethodArguments(binding, scope, method, values, "W", undefined);
    if (column === undefined || !binding.followsCalls) return [];
    const field = writtenField(binding, target, column);
    const { start, end } = lastOf(column);
    if (compound) binding.read(start, field, "W", false, { kind: "column", start, end, path: column });
    return field;
  });
  if (binding.followsCalls) record(binding, target, "update", fields);
}

function bindMergeInsert(binding: Binding, { target, scope }: Target, { columns, rows }: Inserted): void {
  // Its values see the source alone, so a name that both tables have is the source's.
  bindAll(binding, { sources: scope.sources.filter((source) => source !== target), outer: scope }, rows.flat(), "W");
  if (!binding.followsCalls) return;
  if (columns === undefined) binding.countColumns(target.relation.columns.length, target.name.start);
  const fields = columns?.map((name) => writtenField(binding, target, [name]));
  binding.bound.writes.push({ relation: target.relation, verb: "insert", fields, firesTriggers: true, merges: true });
  noteWidth(binding, rows[0]?.length);
}

function bindTop(binding: Binding, outer: Scope, top: Expression | undefined): void {
  if (top !== undefined && binding.followsCalls) bindExpression(binding, outer, top, "W", undefined);
}

/** Binds an UPDATE, DELETE or MERGE, up to its OUTPUT. */
export function bindChange(binding: Binding, outer: Scope, change: Change): Target {
  const bound = bindChangeTarget(binding, outer, change);
  bindTop(binding, outer, change.top);
  for (const condition of [change.on, change.where, ...change.actions.map((action) => action.condition)])
    if (condition !== undefined) bindTested(binding, bound.scope, condition);
  for (const action of change.actions) {
    if (action.verb === "insert") bindMergeInsert(binding, bound, action);
    else if (action.verb === "update") bindAssignments(binding, bound, action.assignments);
    else if (binding.followsCalls) record(binding, bound.target, "delete", []);
  }
  return bound;
}

/** Binds where an INSERT's rows go. */
export function bindInsertTarget(binding: Binding, outer: Scope, insert: Insert): Target {
  const { target } = bindNamedTarget(binding, outer, insert.target);
  bindTop(binding, outer, insert.top);
  if (binding.followsCalls) recordInsert(binding, target, insert.columns, insert.firesTriggers);
  if (binding.statement !== undefined) noteWidth(binding, valueCountOf(insert, binding.statement));
  return { target, scope: { sources: [], outer } };
}

export function bindTruncate(binding: Binding, outer: Scope, table: NamedSource): void {
  record(binding, bindNamedTarget(binding, outer, table).target, "delete", [], false);
}

/** Binds a write's OUTPUT clauses, and gives the rows of the one that has no INTO. */
export function bindOutputs(binding: Binding, { target, scope }: Target, { outputs }: Write): Relation | undefined {
  const { start, end } = target.name;
  const sources = ["inserted", "deleted"].map((key) => ({
    name: new Token(Identifier, start, end, key, key),
    schema: undefined,
    hidden: undefined,
    relation: target.relation,
  }));
  let returned: Relation | undefined;
  for (const { items, into, columns } of outputs) {
    const rows = bindItems(binding, { sources: scope.sources, outer: { sources, outer: scope.outer } }, items);
    if (into === undefined) returned = rows;
    else if (binding.followsCalls) {
      binding.readAll(into.start, rows.columns, "W");
      recordInsert(binding, bindNamedTarget(binding, { sources: [], outer: undefined }, into).target, columns);
      noteWidth(binding, rows.open ? undefined : rows.columns.length);
    }
  }
  return returned;
}

/** Binds a write that stands in a FROM clause, and gives the rows of its OUTPUT. */
export function bindNestedWrite(binding: Binding, outer: Scope, write: Write): Relation {
  noteWrite(binding.bound.steps.at(-1) as Step, write);
  const target = write.kind === "change" ? bindChange(binding, outer, write) : bindInsertTarget(binding, outer, write);
  if (write.kind === "insert") {
    bindAll(binding, outer, write.rows.flat(), "W");
    if (write.source?.kind === "query")
      binding.readAll(write.source.start, bindQuery(binding, outer, write.source.query, "outer").columns, "W");
  }
  return bindOutputs(binding, target, write) ?? new Rowset([]);
}
