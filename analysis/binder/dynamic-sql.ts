import type { Execute, Statement } from "../../grammar/statement-tree.ts";
import { type Expression, firstSelect, type Literal, lastOf } from "../../grammar/tree.ts";

/** For each procedure that runs a string: the positions of that SQL, of its parameter list, and of the first value. */
const RUNNERS = new Map<string, readonly [sql: number, parameters?: number, values?: number]>([
  ["sp_executesql", [0, 1, 2]],
  ["spexecutesql", [0]],
  ["sp_prepexec", [2, 1, 3]],
  ["sp_prepexecrpc", [1]],
  ["sp_cursoropen", [1, 5, 6]],
  ["sp_cursorprepexec", [3, 2, 7]],
]);
const TEXT_PARAMETERS = /^@(stmt|statement|cmd)$/;
const TAKES_HANDLE = /^sp_(prep|cursor)/;

/** The arguments of an EXEC that runs a string. */
export interface Run {
  readonly sql: Expression;
  readonly parameters: Expression | undefined;
  readonly values: Execute["args"];
}

export function runOf({ procedure, args, remote }: Execute): Run | undefined {
  const positions = procedure === undefined ? ([0] as const) : RUNNERS.get(lastOf(procedure).key);
  if (remote || positions === undefined) return undefined;
  const [sqlAt, parametersAt = args.length, valuesAt = args.length] = positions;
  const sql = (args.find(({ name }) => TEXT_PARAMETERS.test(name?.key ?? "")) ?? args[sqlAt])?.value;
  const parameters = (args.find(({ name }) => name?.key === "@params") ?? args[parametersAt])?.value;
  return sql && { sql, parameters, values: args.slice(valuesAt) };
}

function onlyPassesHandles(statement: Statement): boolean {
  if (statement.kind === "assign") return statement.value.kind === "literal" || statement.value.kind === "unary";
  if (statement.kind !== "query") return statement.kind === "declare";
  const { items, from } = firstSelect(statement.query);
  return from.length === 0 && items.every((item) => item.kind === "value" && item.value.kind === "variable");
}

/**
 * The call, where statements are a prepared or cursor call as a trace rebuilds it. The DECLARE and SET in front of it
 * and the SELECT after it only show its handles.
 */
export function tracedCall(statements: readonly Statement[]): Execute | undefined {
  if (statements[0]?.kind !== "declare") return undefined;
  const [call, ...others] = statements.filter((statement) => !onlyPassesHandles(statement));
  if (call?.kind !== "execute" || call.procedure === undefined || others.length > 0) return undefined;
  const run = runOf(call);
  const plain =
    run === undefined || (run.sql.kind === "literal" && run.values.every(({ value }) => value.kind !== "variable"));
  return plain && TAKES_HANDLE.test(lastOf(call.procedure).key) ? call : undefined;
}

/** Turns an offset in the SQL inside some strings into one in the text around them. */
export function outerOffset(sql: string, node: Expression, inner: number): number {
  const pieces = node.kind === "arithmetic" ? node.operands : [node];
  if (!pieces.every((piece): piece is Literal => piece.kind === "literal")) return node.start;
  let remaining = inner;
  for (const [index, { start, end, text }] of pieces.entries()) {
    if (remaining < text.length || index === pieces.length - 1) {
      const quote = sql.charAt(end - 1);
      return sql.indexOf(quote, start) + 1 + remaining + text.slice(0, remaining).split(quote).length - 1;
    }
    remaining -= text.length;
  }
  return 0;
}
