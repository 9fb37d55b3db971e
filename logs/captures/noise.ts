import { parse, parses } from "../../grammar/parse.ts";
import type { Statement } from "../../grammar/statement-tree.ts";

const HOUSEKEEPING = /^\s*((exec(ute)?\s+)?(sys\.)?sp_reset_connection\s*;?\s*(\/\*\w*\*\/)?|fetch api_cursor\w+)\s*$/i;
const START = /^[\s;]*(set|use|begin|commit|rollback|save|if|--|\/\*)/i;
/** A batch with one of these verbs is no noise, so it need not be parsed. */
const DATA_VERBS = /^(?![ \t]*--).*\b(select|insert|update|delete|merge|exec|execute)\b/im;
const MAX_LENGTH = 4096;

function onlySetsUp(statement: Statement, sql: string): boolean {
  if (statement.kind !== "branch" && statement.kind !== "block")
    return /^(option|use|transaction)$/.test(statement.kind);
  const { value, body } = statement;
  const asksOfTransaction =
    value === undefined || /^[\s(]*@@trancount[\s\d<>=!)]*$/i.test(sql.slice(value.start, value.end));
  return asksOfTransaction && body.every((inner) => onlySetsUp(inner, sql));
}

/** Whether a request only resets a connection, sets options, or begins or ends a transaction. */
export function isNoise(sql: string): boolean {
  if (sql.length > MAX_LENGTH) return false;
  if (HOUSEKEEPING.test(sql)) return true;
  if (!START.test(sql) || DATA_VERBS.test(sql) || !parses(sql)) return false;
  return parse(sql, true).statements.every((statement) => onlySetsUp(statement, sql));
}
