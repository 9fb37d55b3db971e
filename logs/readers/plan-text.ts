import { InputError } from "../../metadata/errors.ts";
import { LineSplitter } from "../input/lines.ts";

/**
 * The optimiser's estimates for a statement. One without a plan, such as SET, has no rows. One with a plan but no
 * estimate of its own, such as DECLARE CURSOR, has its first operator's.
 */
export interface Estimate {
  rows: number | undefined;
  io: number;
}

export interface PlanReader {
  /** The statements that a chunk completes. */
  push(chunk: string, last: boolean): Estimate[];
}

const NUMBER = /^(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const isNull = (field: string): boolean => field === "" || field.toUpperCase() === "NULL";
const numberIn = (field: string): number | undefined => (isNull(field) ? undefined : Number(field.replace(",", ".")));

interface PlanRow extends Estimate {
  readonly isOperator: boolean;
}

/**
 * Reads a row of SHOWPLAN_ALL from its end, because its text fields may hold line breaks and the delimiter.
 * The end is: EstimateRows, EstimateIO, EstimateCPU, AvgRowSize, TotalSubtreeCost, OutputList, Warnings,
 * Type, Parallel, EstimateExecutions.
 */
function readRow(line: string, delimiter: string): PlanRow | undefined {
  const fields = line.split(delimiter).map((field) => field.trim().replace(/^"(.*)"$/, "$1"));
  const typeAt = fields.findLastIndex(
    (field) => !isNull(field) && !NUMBER.test(field) && !/^(true|false)$/i.test(field),
  );
  const [type = "", parallel = ""] = fields.slice(typeAt);
  if (
    typeAt < 7 ||
    fields.length < typeAt + 3 ||
    !/^[a-z][a-z_ ]*$/i.test(type) ||
    !/^([01]|true|false)$/i.test(parallel)
  )
    return undefined;
  for (let first = typeAt - 7; first >= 0; first--) {
    const numbers = fields.slice(first, first + 5);
    if (!numbers.every((field) => isNull(field) || NUMBER.test(field))) continue;
    return {
      isOperator: type.toUpperCase() === "PLAN_ROW",
      rows: numberIn(numbers[0] as string),
      io: numberIn(numbers[1] as string) ?? 0,
    };
  }
  return undefined;
}

export class PlanTextReader implements PlanReader {
  private readonly splitter = new LineSplitter();
  private statement: Estimate | undefined;
  private line = 0;
  /** The line where an operator's row began. It is cleared when the row's estimates are found. */
  private openOperator: number | undefined;

  push(chunk: string, last: boolean): Estimate[] {
    const done: Estimate[] = [];
    for (const text of this.splitter.split(chunk, last)) {
      this.line++;
      if (/^"?[\s|]*\|--/.test(text)) {
        this.requireClosed();
        this.openOperator = this.line;
      }
      const row = readRow(text, "$") ?? readRow(text, "\t");
      if (row?.isOperator) {
        if (this.statement === undefined)
          throw new InputError(`Line ${this.line} of the plan is an operator with no statement above it.`);
        this.statement.rows ??= row.rows;
        this.statement.io += row.io;
        this.openOperator = undefined;
      } else if (row !== undefined) {
        this.requireClosed();
        if (this.statement !== undefined) done.push(this.statement);
        this.statement = row;
      }
    }
    if (last) this.requireClosed();
    return last && this.statement !== undefined ? [...done, this.statement] : done;
  }

  private requireClosed(): void {
    if (this.openOperator === undefined) return;
    throw new InputError(
      `The operator on line ${this.openOperator} of the plan has no estimates. Use SET SHOWPLAN_ALL ON, with $ or tabs between its 18 columns.`,
    );
  }
}
