import { toFault } from "../../grammar/skip.ts";
import {
  type Call,
  type ColumnReference,
  type Expression,
  lastOf,
  type Method,
  type Name,
  type Path,
  type Span,
} from "../../grammar/tree.ts";
import { XQUERY_METHODS } from "../../grammar/words.ts";
import type { Field, Filter, Role } from "../bound.ts";
import { AGGREGATES, METHOD, SCALAR_FUNCTIONS, SERVER_FUNCTIONS, SPATIAL_AGGREGATES } from "../builtins.ts";
import { causeOf } from "../diagnostics.ts";
import type { Binding } from "./binding.ts";
import { bindSearchedStar } from "./full-text.ts";
import { findObject, resolveObject } from "./objects.ts";
import { bindQuery } from "./queries.ts";
import { UNKNOWN } from "./relations.ts";
import { findColumn, findSource, resolveColumn, type Scope } from "./scope.ts";
import { columnsInXQuery } from "./xquery.ts";

/** Collects the fields whose values flow into an expression's own. Undefined where nobody receives that value. */
type ValueInputs = Field[] | undefined;

export function bindAll(
  binding: Binding,
  scope: Scope,
  nodes: readonly Expression[],
  role: Role,
  flow?: ValueInputs,
): void {
  for (const node of nodes) bindExpression(binding, scope, node, role, flow);
}

export function bindFilter(
  binding: Binding,
  scope: Scope,
  clause: Filter["clause"],
  condition: Expression | undefined,
): void {
  if (condition === undefined) return;
  binding.bound.filters.push({ base: binding.base, clause, condition });
  bindTested(binding, scope, condition);
}

/** Binds a condition that rows are chosen by. */
export function bindTested(binding: Binding, scope: Scope, condition: Expression): void {
  if (binding.followsCalls) binding.feeding = binding.bound.tested;
  bindExpression(binding, scope, condition, "W", undefined);
  binding.feeding = undefined;
}

/** `IF UPDATE(a)` in a trigger names a column of the trigger's table. */
function triggerScope({ triggerTable: relation }: Binding, { start, end }: Span): Scope | undefined {
  const name = { text: "inserted", key: "inserted", start, end };
  return relation && { sources: [{ name, schema: undefined, hidden: undefined, relation }], outer: undefined };
}

function resolveOrWarn(binding: Binding, scope: Scope, path: Path): Field {
  try {
    return resolveColumn(scope, path);
  } catch (thrown) {
    const fault = toFault(thrown);
    binding.statement?.faults.push(fault);
    binding.warn(causeOf(fault));
    return UNKNOWN;
  }
}

export function bindColumn(
  binding: Binding,
  scope: Scope,
  node: ColumnReference,
  role: Role,
  selected: boolean,
): Field {
  const field =
    binding.purpose === "definition" ? resolveOrWarn(binding, scope, node.path) : resolveColumn(scope, node.path);
  binding.read(node.start, field, role, selected, node);
  return field;
}

/** Resolves the names in an expression. Its columns get `role`, unless a call around them gives another. */
export function bindExpression(binding: Binding, scope: Scope, node: Expression, role: Role, flow: ValueInputs): void {
  switch (node.kind) {
    case "column": {
      const field = bindColumn(binding, scope, node, role, flow !== undefined);
      flow?.push(field);
      break;
    }
    case "literal":
      if (node.type !== "keyword" || node.text === "null") binding.mention(node, "constant");
      break;
    case "variable":
      if (node.name.key.startsWith("@@")) binding.serverCall ??= binding.base + node.start;
      binding.mention(node.name, "variable");
      break;
    case "call":
      bindFunctionCall(binding, scope, node, role, flow);
      break;
    case "method":
      if (node.target !== undefined) bindExpression(binding, scope, node.target, role, flow);
      if (node.target === undefined && SPATIAL_AGGREGATES.has(node.name.key)) bindAggregate(binding, scope, node, flow);
      else bindMethodArguments(binding, scope, node.name, node.args, role, flow);
      if (node.window !== undefined) bindAll(binding, scope, node.window, "W", flowThroughCall(binding, flow));
      break;
    case "case":
      bindAll(binding, scope, node.parts, role, flow);
      break;
    case "arithmetic":
    case "and":
    case "or":
      bindAll(binding, scope, node.operands, role, flow);
      break;
    case "unary":
    case "not":
      bindExpression(binding, scope, node.operand, role, flow);
      break;
    case "parenthesized":
      bindExpression(binding, scope, node.inner, role, flow);
      break;
    case "subquery": {
      const { columns } = bindQuery(binding, scope, node.query, "inner");
      binding.readAll(node.start, columns, role, flow !== undefined);
      flow?.push(...columns);
      break;
    }
    case "test": {
      const own = node.operator === "update" ? triggerScope(binding, node) : undefined;
      if (node.left !== undefined) bindExpression(binding, own ?? scope, node.left, role, flow);
      if (node.operator === "contains") bindSearchedStar(binding, scope, node.left);
      const rows = node.right[0];
      if (node.quantifier === undefined || rows?.kind !== "subquery") bindAll(binding, scope, node.right, role, flow);
      else if (node.operator === "exists") bindQuery(binding, scope, rows.query, "inner");
      else bindExpression(binding, scope, rows, "W", undefined);
      break;
    }
  }
}

/** Whether `a.b(…)` calls a method of a column rather than a function of a schema. */
export function callsMethod(binding: Binding, scope: Scope, path: Path): boolean {
  if (path.length < 2 || !METHOD.test(lastOf(path).key) || findObject(binding, path) !== undefined) return false;
  return path.length === 2
    ? path[0]?.key !== "dbo" && findColumn(scope, path[0] as Name) !== undefined
    : findSource(scope, path, path.length - 2) !== undefined;
}

export function bindMethodTarget(binding: Binding, scope: Scope, path: Path, role: Role, flow: ValueInputs): void {
  const owner = path.slice(0, -1);
  const node = { kind: "column", start: (path[0] as Name).start, end: lastOf(owner).end, path: owner } as const;
  bindExpression(binding, scope, node, role, flow);
}

export function bindMethodArguments(
  binding: Binding,
  scope: Scope,
  name: Name,
  args: readonly Expression[],
  role: Role,
  flow: ValueInputs,
): void {
  const [first] = args;
  if (first?.kind === "literal" && XQUERY_METHODS.has(name.key)) {
    binding.dependOn(first, false);
    bindAll(binding, scope, columnsInXQuery(first), role, flow);
  }
  bindAll(binding, scope, args, role, flow);
}

const flowThroughCall = ({ purpose }: Binding, flow: ValueInputs): ValueInputs =>
  purpose === "definition" ? flow : undefined;

function bindAggregate(binding: Binding, scope: Scope, { start, args }: Call | Method, flow: ValueInputs): void {
  binding.bound.aggregates.push(binding.base + start);
  bindAll(binding, scope, args, "W", flowThroughCall(binding, flow));
}

/** `CHECKSUM(*)` reads every column in scope. */
function bindWholeRow(binding: Binding, scope: Scope, start: number, role: Role, flow: ValueInputs): void {
  for (const { relation } of scope.sources) {
    binding.readAll(start, relation.columns, role, flow !== undefined);
    flow?.push(...relation.columns);
  }
}

function bindFunctionCall(binding: Binding, scope: Scope, node: Call, role: Role, flow: ValueInputs): void {
  const { path, args } = node;
  const name = lastOf(path);
  const bare = path.length === 1;
  const through = flowThroughCall(binding, flow);
  if (bare && AGGREGATES.has(name.key)) {
    bindAggregate(binding, scope, node, flow);
  } else if (bare && (SCALAR_FUNCTIONS.has(name.key) || SERVER_FUNCTIONS.has(name.key))) {
    if (SERVER_FUNCTIONS.has(name.key)) binding.serverCall ??= binding.base + node.start;
    const takesStar = args[0]?.kind === "literal" && args[0].type === "keyword" && args[0].text === "*";
    if (takesStar && name.key.endsWith("checksum")) bindWholeRow(binding, scope, node.start, role, flow);
    bindAll(binding, scope, args, role, flow);
  } else if (callsMethod(binding, scope, path)) {
    bindMethodTarget(binding, scope, path, role, flow);
    bindMethodArguments(binding, scope, name, args, role, flow);
  } else if (path.at(-2)?.key === "$partition") {
    bindAll(binding, scope, args, role, flow);
  } else {
    const object = resolveObject(binding, path, "scalar function");
    if (object?.record.aggregate) bindAggregate(binding, scope, node, flow);
    else if (object !== undefined)
      binding.bound.calls.push({ at: binding.base + node.start, step: binding.bound.steps.at(-1), node, object });
    // A user-defined function needs its schema, so an opaque one without is a built-in that we do not know.
    if (object === undefined && bare) bindAll(binding, scope, args, role, flow);
    else if (!object?.record.aggregate) bindAll(binding, scope, args, "F", through);
  }
  binding.mention(name, "function");
  if (node.window !== undefined) bindAll(binding, scope, node.window, "W", through);
}
