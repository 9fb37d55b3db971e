import type { Description } from "../../analysis/analysis.ts";
import type { Bound } from "../../analysis/bound.ts";
import {
  type Comparison,
  type Condition,
  type Operand,
  operandReader,
  predicatesOf,
} from "../../analysis/predicates.ts";
import { inTextOrder } from "../../analysis/roles.ts";
import { lastOf } from "../../grammar/tree.ts";
import type { Catalog } from "../../metadata/catalog.ts";
import { encodeField } from "../line-fields.ts";
import type { Job } from "../pipeline/job.ts";
import type { Progress } from "../pipeline/output.ts";
import { mapQueries } from "../pipeline/run.ts";

/** The format has fourteen numbers. The last four operators have none, and borrow that of a similar one. */
// biome-ignore format: a table
export const OPERATOR_NUMBERS: Readonly<Record<Comparison["operator"], number>> = {
  like: 1, "not like": 2, in: 3, "not in": 4, "=": 5, "<>": 6, "<": 7, "<=": 8, ">": 9, ">=": 10,
  "is null": 11, "is not null": 12, exists: 13, "not exists": 14,
  contains: 1, "not contains": 2, "is not distinct from": 5, "is distinct from": 6,
};

function operandText(operand: Operand, catalog: Catalog): string {
  const inner = (part: Operand): string =>
    part.kind === "arithmetic" && part.operands.length > 1
      ? `(${operandText(part, catalog)})`
      : operandText(part, catalog);
  switch (operand.kind) {
    case "column": {
      const object = catalog.find(operand.source.toLowerCase());
      return `a${object?.record.id}.${object?.find(operand.column.toLowerCase())?.id}`;
    }
    case "constant":
      return `c${encodeField(operand.text)}`;
    case "variable":
      return `v${encodeField(operand.name)}`;
    case "function": {
      const name = operand.builtIn
        ? encodeField(operand.name)
        : `f${catalog.find(operand.name.toLowerCase())?.record.id}`;
      return `${name}(${operand.args.map((arg) => operandText(arg, catalog)).join(";")})`;
    }
    case "arithmetic": {
      const operators = operand.operands.length === 1 ? operand.operators : ["", ...operand.operators];
      return operand.operands.map((part, position) => encodeField(operators[position] ?? "") + inner(part)).join("");
    }
    default:
      // A subquery, or a condition in CASE. Their own comparisons get clauses of their own.
      return "q";
  }
}

function comparisonsInOperand(operand: Operand): Comparison[] {
  if (operand.kind === "condition") return comparisonsIn(operand.condition);
  return (operand.kind === "function" ? operand.args : operand.kind === "arithmetic" ? operand.operands : []).flatMap(
    comparisonsInOperand,
  );
}

function comparisonsIn(condition: Condition): Comparison[] {
  if (condition.kind !== "comparison") return condition.conditions.flatMap(comparisonsIn);
  return [condition, ...[condition.left, ...condition.right].flatMap(comparisonsInOperand)];
}

function block(bound: Bound): string {
  const { catalog } = bound;
  const read = operandReader(bound);
  const lines = ["from:from"];
  for (const { node, object } of inTextOrder(bound.sources)) {
    const name = object?.name.toLowerCase() ?? lastOf(node.path).key;
    lines.push(
      `${node.args === undefined ? "table" : "ftable"}:${encodeField(node.alias?.key ?? name)}:${encodeField(name)}`,
    );
    if (node.args !== undefined)
      lines.push(`fparam:${node.args.map((arg) => operandText(read(arg), catalog)).join(",")}`);
  }
  lines.push("where:where");
  // The two halves of a BETWEEN share their left side, and with it any comparisons inside.
  const comparisons = new Set(predicatesOf(bound).flatMap(({ condition }) => comparisonsIn(condition)));
  for (const { left, operator, right } of [...comparisons].sort((a, b) => a.offset - b.offset)) {
    lines.push(
      `clause:${operandText(left, catalog)},${OPERATOR_NUMBERS[operator]},${right.map((side) => operandText(side, catalog)).join(";")}`,
    );
  }
  return `${lines.join("\n")}\n************\n`;
}

const BLOCK: Description = { of: ({ bound }) => block(bound), encode: encodeField };

export async function* decision(job: Job): AsyncGenerator<Progress> {
  yield* mapQueries(job, {
    answered(entry, analysis, out): void {
      out.write("result", analysis.describe(BLOCK) as string);
      out.writeYield(entry);
    },
  });
  job.write("result", `QryCnt:${job.summary.entries - job.summary.skipped}\n`);
  yield job.flush();
}
