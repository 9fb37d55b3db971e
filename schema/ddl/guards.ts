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

class GuardReader {
  private readonly schema: Schema;
  private readonly context: Context;

  constructor(schema: Schema, context: Context) {
    this.schema = schema;
    this.context = context;
  }

  verdict(node: Expression): GuardValue | undefined {
    if (node.kind === "not") return negate(this.verdict(node.operand));
    if (node.kind === "test") return node.negated ? negate(this.test(node)) : this.test(node);
    if (node.kind !== "and" && node.kind !== "or") return undefined;
    const verdicts = node.operands.map((operand) => this.verdict(operand));
    const deciding = verdicts.filter((verdict) => verdict?.holds === (node.kind === "or"));
    if (deciding.length > 0) return { holds: node.kind === "or", sure: deciding.some((verdict) => verdict?.sure) };
    if (verdicts.includes(undefined)) return undefined;
    return { holds: node.kind === "and", sure: verdicts.every((verdict) => verdict?.sure) };
  }

  private test(node: Test): GuardValue | undefined {
    const { schema, context } = this;
    const { operator, left, right } = node;
    if (operator === "exists") {
      const select = selectIn(right[0]);
      return select && (counts(select) ? undefined : rowExists(schema, select, context));
    }
    if (operator !== "is null") return right.length === 1 ? this.comparison(node) : undefined;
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

  private comparison({ operator, left, right: [right] }: Test): GuardValue | undefined {
    const [a, b] = [left, right].map((side) => stringOf(side, this.context)?.trimEnd().toLowerCase());
    if (a !== undefined && b !== undefined) {
      if (operator === "like" && /[%_[]/.test(b)) return undefined;
      return /^(=|<>|like)$/.test(operator) ? surely((a === b) === (operator !== "<>")) : undefined;
    }
    const [first, second] = [left, right].map((side) => this.quantity(side));
    const holds = first && second && compare(operator, first.value, second.value);
    return holds === undefined ? undefined : { holds, sure: Boolean(first?.sure && second?.sure) };
  }

  /** A constant, or the count of a query that finds one row or none. */
  private quantity(node: Expression | undefined): { value: number; sure: boolean } | undefined {
    const value = numberOf(node);
    if (value !== undefined) return { value, sure: true };
    const select = selectIn(node);
    const found = select && counts(select) ? rowExists(this.schema, select, this.context) : undefined;
    return found && { value: Number(found.holds), sure: found.sure };
  }
}

/** The contexts of an IF's statement and of its ELSE's. One that surely does not run has none. */
export function armsOf(schema: Schema, condition: Expression, context: Context): (Context | undefined)[] {
  const verdict = new GuardReader(schema, context).verdict(condition);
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
