import { MAX_SELECT_COLUMNS } from "../../grammar/limits.ts";
import {
  type Branch,
  type Expression,
  lastOf,
  type Name,
  type OrderBy,
  type Query,
  type Select,
  type SelectItem,
  type StarItem,
  type With,
} from "../../grammar/tree.ts";
import { type Derived, derived, type Field, type Relation } from "../bound.ts";
import { BindError } from "../diagnostics.ts";
import type { Binding } from "./binding.ts";
import { bindAll, bindColumn, bindExpression, bindFilter } from "./expressions.ts";
import { asTable, Rowset } from "./relations.ts";
import { findSource, NO_SCOPE, type Scope, unknownSource } from "./scope.ts";
import { bindFrom } from "./sources.ts";

/** Where a query stands. Only an outer one may be ordered without TOP. */
export type Place = "outer" | "inner";

interface Selected {
  readonly relation: Relation;
  /** The tables that ORDER BY may name. */
  readonly scope: Scope;
}

/** Binds a query and returns its columns. Whoever receives them decides their role. */
export function bindQuery(binding: Binding, outer: Scope, query: Query, place: Place): Relation {
  // What a subquery reads on its way is not what the expression around it is computed from.
  const { feeding } = binding;
  binding.feeding = undefined;
  const { relation } = bindBranches(binding, outer, query, place, undefined);
  binding.feeding = feeding;
  return place === "inner" ? asRows(query, relation) : relation;
}

/** FOR XML and FOR JSON make one column of all that a query selects. */
export function asRows({ forClause }: Query, relation: Relation): Relation {
  return forClause?.document ? new Rowset([derived(undefined, [...relation.columns], undefined, "")]) : relation;
}

export function bindCommonTables(binding: Binding, clause: With | undefined): void {
  binding.commonTables = undefined;
  if (clause === undefined) return;
  const tables = new Map<string, Relation>();
  binding.commonTables = tables;
  for (const { name, columnNames, query } of clause.tables) {
    if (tables.has(name.key)) throw new BindError("duplicate-cte", [name.text], name.start);
    binding.alias(name);
    // The first branch gives the columns, and the later ones may then refer to them recursively.
    bindBranches(binding, NO_SCOPE, query, "inner", (relation) =>
      tables.set(name.key, asTable(asRows(query, relation), name, columnNames)),
    );
  }
}

function bindBody(binding: Binding, outer: Scope, { body }: Branch, place: Place): Selected {
  return body.kind === "select"
    ? bindSelect(binding, outer, body)
    : bindBranches(binding, outer, body, place, undefined);
}

/** For each branch, whether its rows are compared whole. INTERSECT binds tighter than the other operators. */
function comparedBranches(branches: readonly Branch[]): boolean[] {
  const lastDistinct = branches.findLastIndex(({ operator }) => operator === "union" || operator === "except");
  return branches.map(
    ({ operator }, index) =>
      index <= lastDistinct || operator === "intersect" || branches[index + 1]?.operator === "intersect",
  );
}

function bindBranches(
  binding: Binding,
  outer: Scope,
  query: Query,
  place: Place,
  onColumns: ((relation: Relation) => void) | undefined,
): Selected {
  const { branches, orderBy } = query;
  let selected = bindBody(binding, outer, branches[0] as Branch, place);
  if (branches.length === 1) onColumns?.(selected.relation);
  else {
    const first = selected.relation;
    const columns = first.columns.map(
      (column): Derived => ({ ...derived(undefined, [column]), name: column.name, key: column.key }),
    );
    // Behind a star of unknown width, the later branches' columns have no known place, so they share one.
    if (first.open) columns.push(derived(undefined, []));
    selected = { relation: new Rowset(columns, first.open), scope: selected.scope };
    onColumns?.(selected.relation);
    const compared = comparedBranches(branches);
    const from: Relation[] = [];
    selected.relation.from = from;
    branches.forEach((branch, index) => {
      const relation = index === 0 ? first : bindBody(binding, outer, branch, place).relation;
      from.push(relation);
      if (compared[index] || (first.open && index > 0)) binding.readAll(branch.body.start, relation.columns, "W");
      if (index > 0) mergeBranch(columns, first.open === true, branch, relation);
    });
  }
  if (orderBy !== undefined) {
    if (place === "inner") requireLimit(query, orderBy);
    bindOrderBy(binding, selected, orderBy);
  }
  return selected;
}

function mergeBranch(columns: readonly Derived[], open: boolean, { operator, body }: Branch, relation: Relation): void {
  if (!open && !relation.open && relation.columns.length !== columns.length)
    throw new BindError("branch-width", [relation.columns.length, columns.length], body.start);
  if (operator === "except" || operator === "intersect") return;
  for (const [position, field] of relation.columns.entries()) (columns[position] ?? columns.at(-1))?.inputs.push(field);
}

function requireLimit({ branches, forClause }: Query, orderBy: OrderBy): void {
  const limited = branches.some(({ body }) => body.kind === "select" && body.top !== undefined);
  if (limited || orderBy.paging.length > 0 || forClause?.document) return;
  throw new BindError("inner-order-by", [], orderBy.start);
}

function bindSelect(binding: Binding, outer: Scope, select: Select): Selected {
  const scope = bindFrom(binding, outer, select.from);
  if (select.top !== undefined) bindExpression(binding, outer, select.top.count, "W", undefined);
  const relation = bindItems(binding, scope, select.items);
  if (select.distinct) binding.readAll(select.start, relation.columns, "W");
  bindFilter(binding, scope, "where", select.where);
  if (select.groupBy !== undefined) bindAll(binding, scope, select.groupBy, "W");
  bindFilter(binding, scope, "having", select.having);
  if (select.windows !== undefined) bindAll(binding, scope, select.windows, "W");
  if (binding.followsCalls) relation.from = scope.sources.map((source) => source.relation);
  return { relation, scope };
}

/** Binds a select list, or the list of an OUTPUT clause. */
export function bindItems(binding: Binding, scope: Scope, items: readonly SelectItem[]): Relation {
  const columns: Field[] = [];
  let open = false;
  for (const item of items) {
    if (item.kind === "star") open = expandStar(binding, scope, item, columns) || open;
    else {
      const basis = binding.followsCalls && item.value.kind !== "column" ? [] : undefined;
      binding.feeding = basis;
      const inputs = bindValueItem(binding, scope, item.value);
      binding.feeding = undefined;
      if (item.alias !== undefined) binding.alias(item.alias);
      if (item.variable !== undefined) binding.mention(item.variable, "variable");
      const value = withoutParentheses(item.value);
      const column = derived(item.alias ?? (value.kind === "column" ? lastOf(value.path) : undefined), inputs, value);
      column.basis = basis;
      columns.push(column);
    }
    if (columns.length > MAX_SELECT_COLUMNS) throw new BindError("too-many-items", [], item.start);
  }
  return new Rowset(columns, open);
}

function bindValueItem(binding: Binding, scope: Scope, value: Expression): Field[] {
  // Most items are one column, and an array that is pushed to takes room for seventeen.
  if (value.kind === "column") return [bindColumn(binding, scope, value, "W", true)];
  const inputs: Field[] = [];
  bindExpression(binding, scope, value, "W", inputs);
  return inputs;
}

function withoutParentheses(node: Expression): Expression {
  return node.kind === "parenthesized" ? withoutParentheses(node.inner) : node;
}

/** Adds a star's columns, and says whether an opaque table may have more. */
function expandStar(binding: Binding, scope: Scope, node: StarItem, columns: Field[]): boolean {
  const { qualifier } = node;
  let sources = scope.sources;
  if (qualifier.length > 0) {
    const source = findSource(scope, qualifier, qualifier.length);
    if (source === undefined) throw unknownSource(scope, qualifier);
    sources = [source];
  }
  const first = columns.length;
  for (const { relation } of sources) {
    if (columns.length > MAX_SELECT_COLUMNS) break;
    for (const column of relation.columns) if (column.kind === "derived" || !column.hidden) columns.push(column);
  }
  binding.countColumns(columns.length - first, node.start);
  binding.bound.stars.push({ node, fields: columns.slice(first) });
  return sources.some(({ relation }) => relation.open);
}

const passedOn = (field: Field): Field =>
  field.kind === "derived" && field.expression?.kind === "column" ? (field.inputs[0] as Field) : field;

function outputNamed({ columns }: Relation, name: Name): Field | undefined {
  const [first, ...others] = columns.filter((column) => column.key === name.key);
  if (first !== undefined && others.some((other) => passedOn(other) !== passedOn(first)))
    throw new BindError("ambiguous-output", [name.text], name.start);
  return first;
}

function bindOrderBy(binding: Binding, { relation, scope }: Selected, orderBy: OrderBy): void {
  for (const item of orderBy.items) {
    const node = withoutParentheses(item);
    let output: Field | undefined;
    if (node.kind === "column" && node.path.length === 1) {
      output = outputNamed(relation, lastOf(node.path));
    } else if (node.kind === "literal" && node.type === "number") {
      binding.dependOn(node);
      binding.mention(node, "constant");
      if (relation.open || !/^\d+$/.test(node.text)) continue;
      output = relation.columns[Number(node.text) - 1];
      if (output === undefined) throw new BindError("order-by-position", [node.text], node.start);
    }
    if (output === undefined) bindExpression(binding, scope, node, "W", undefined);
    else {
      binding.read(node.start, output, "W", false, node.kind === "column" ? node : undefined);
      binding.bound.ordersByOutput.push(orderBy);
    }
  }
  bindAll(binding, scope, orderBy.paging, "W");
}

/** Binds a query that nothing encloses, with what its COMPUTE clauses add. */
export function bindOuterQuery(binding: Binding, query: Query, compute: readonly Expression[]): Relation {
  const { relation, scope } = bindBranches(binding, NO_SCOPE, query, "outer", undefined);
  bindAll(binding, scope, compute, "W");
  return relation;
}
