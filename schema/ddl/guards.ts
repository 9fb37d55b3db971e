import { type Expression, lastOf, type Select, type Test } from "../../grammar/tree.ts";
import { objectNamed, objectOf, rowExists, stringOf } from "./catalog-queries.ts";
import { type Context, textOf } from "./context.ts";
import { exists, existsAs, type GuardValue, surely } from "./existence.ts";
import { keyOf, type Schema } from "./schema.ts";

// The conditions with which migrations ask whether a table or a column exists, and those that are constant.

const negate = (verdict: GuardValue | undefined): GuardValue | undefined =>
  verdict && { ...verdict, holds: !verdict.holds };

function compare(operator: Test["operator"], left: number, right: number): boolean | undefined {
  const results = {
    "=": left === right,
    "<>": left !== right,
    "<": left < right,
    "<=": left <= right,
    ">": left > right,
    ">=": left >= right,
  };
  return new Map(Object.entries(results)).get(operator);
}

function numberOf(node: Expression | undefined): number | undefined {
  if (node?.kind === "parenthesized") return numberOf(node.inner);
  // The scripts are taken to run without error.
  if (node?.kind === "variable" && node.name.key === "@@error") return 0;
  return node?.kind === "literal" && node.type === "number" && /^\d+$/.test(node.text) ? Number(node.text) : undefined;
}

function selectIn(node: Expression | undefined): Select | undefined {
  const [branch, ...others] = node?.kind === "subquery" ? node.query.branches : [];
  return branch?.body.kind === "select" && others.length === 0 ? branch.body : undefined;
}

function counts({ items: [item] }: Select): boolean {
  return item?.kind === "value" && item.value.kind === "call" && /^count(_big)?$/.test(lastOf(item.value.path).key);
}

function evaluate(schema: Schema, node: Expression, context: Context): GuardValue | undefined {
  if (node.kind === "not") return negate(evaluate(schema, node.operand, context));
  if (node.kind === "test" && node.negated) return negate(evaluateTest(schema, node, context));
  if (node.kind === "test") return evaluateTest(schema, node, context);
  if (node.kind !== "and" && node.kind !== "or") return undefined;
  const verdicts = node.operands.map((operand) => evaluate(schema, operand, context));
  const deciding = verdicts.filter((verdict) => verdict?.holds === (node.kind === "or"));
  if (deciding.length > 0) return { holds: node.kind === "or", sure: deciding.some((verdict) => verdict?.sure) };
  if (verdicts.includes(undefined)) return undefined;
  return { holds: node.kind === "and", sure: verdicts.every((verdict) => verdict?.sure) };
}

function evaluateTest(schema: Schema, node: Test, context: Context): GuardValue | undefined {
  const { operator, left, right } = node;
  if (operator === "exists") {
    const select = selectIn(right[0]);
    return select && (counts(select) ? undefined : rowExists(schema, select, context));
  }
  if (operator !== "is null") return right.length === 1 ? evaluateComparison(schema, node, context) : undefined;
  if (left?.kind !== "call") return undefined;
  const [first, second] = left.args;
  const { key } = lastOf(left.path);
  const detail = stringOf(second, context)?.trim();
  if (key === "object_id")
    return negate(existsAs(schema, objectOf(left, context), detail ? [keyOf(detail)] : undefined));
  if (detail === undefined) return undefined;
  if (key === "col_length") return negate(exists(schema, objectNamed(first, context), detail));
  return key === "columnproperty" ? negate(exists(schema, objectOf(first, context), detail)) : undefined;
}

function evaluateComparison(schema: Schema, test: Test, context: Context): GuardValue | undefined {
  const { operator, left, right } = test;
  const [a, b] = [left, right[0]].map((side) => stringOf(side, context)?.trimEnd().toLowerCase());
  if (a !== undefined && b !== undefined) {
    if (operator === "like" && /[%_[]/.test(b)) return undefined;
    return /^(=|<>|like)$/.test(operator) ? surely((a === b) === (operator !== "<>")) : undefined;
  }
  const [first, second] = [left, right[0]].map((side) => quantityOf(schema, side, context));
  const holds = first && second && compare(operator, first.value, second.value);
  return holds === undefined ? undefined : { holds, sure: Boolean(first?.sure && second?.sure) };
}

type Quantity = { value: number; sure: boolean };

/** A constant, or the count of a query that finds one row or none. */
function quantityOf(schema: Schema, node: Expression | undefined, context: Context): Quantity | undefined {
  const value = numberOf(node);
  if (value !== undefined) return { value, sure: true };
  const select = selectIn(node);
  const found = select && counts(select) ? rowExists(schema, select, context) : undefined;
  return found && { value: Number(found.holds), sure: found.sure };
}

/** The contexts for the two branches of an IF. A branch that surely does not run gets undefined. */
export function armsOf(schema: Schema, condition: Expression, context: Context): (Context | undefined)[] {
  const verdict = evaluate(schema, condition, context);
  const taken: Context = { ...context, guard: context.guard === "unlikely" ? "unlikely" : "if" };
  if (verdict === undefined) {
    const assumed = {
      ...taken,
      assumption: { condition: textOf(context, condition), made: context.assumption?.made ?? new Set<string>() },
    };
    return [assumed, assumed];
  }
  const other: Context | undefined = verdict.sure ? undefined : { ...context, guard: "unlikely" };
  const likely = { ...taken, provisional: context.provisional || !verdict.sure };
  return verdict.holds ? [likely, other] : [other, likely];
}
