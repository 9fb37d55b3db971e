import { MAX_ENTRY_LENGTH } from "../../grammar/limits.ts";
import { parses } from "../../grammar/parse.ts";
import { breaksIn } from "../input/lines.ts";
import type { EntrySink, Reader } from "./entry.ts";
import { startsClause } from "./line-shapes.ts";
import { Sqlcmd } from "./sqlcmd.ts";
import { GO_LINE, type ScriptStatement, StatementSplitter } from "./statement-splitter.ts";

const SQLCMD_LINE = /^[ \t]*:(setvar|r|on error|connect)\s/im;

/** An entry for each statement, as sqlcmd would send it. */
export function scriptReader(sink: EntrySink): Reader {
  const sqlcmd = new Sqlcmd();
  const splitter = new StatementSplitter((statement) => {
    const sql = sqlcmd.apply(statement.sql, (warning) => sink.warn(`After entry ${sink.count}: ${warning}`));
    if (statement.sql.length > MAX_ENTRY_LENGTH) sink.add({ sql: statement.sql });
    else if (sql !== "") sink.add({ sql });
  });
  return (chunk, last) => splitter.push(chunk, last);
}

/** Counts the continuation lines of statements that parse as a whole, but whose first line alone does not. */
function linesOfWholeStatements(sample: string): number {
  const statements: ScriptStatement[] = [];
  new StatementSplitter((statement) => statements.push(statement)).push(sample, true);
  const needed = statements.filter(
    ({ sql }) => sql.includes("\n") && !parses(sql.slice(0, sql.indexOf("\n"))) && parses(sql),
  );
  return needed.reduce((count, { sql }) => count + breaksIn(sql), 0);
}

/** Whether more than a few of a log's first lines continue one another. */
export function looksLikeScript(lines: readonly string[]): boolean {
  const sample = lines.join("\n");
  const opensComment = lines.some((line) => /^\s*\/\*/.test(line) && !line.includes("*/"));
  if (
    GO_LINE.test(sample) ||
    SQLCMD_LINE.test(sample) ||
    (opensComment && lines.some((line) => line.includes("*/") && !line.includes("/*")))
  )
    return true;
  const few = lines.length / 20;
  const plain = lines.filter(
    (line, index) =>
      index > 0 &&
      (startsClause(line) || /\b(union( all)?|except|intersect)$/i.test(lines[index - 1]?.trimEnd().slice(-12) ?? "")),
  );
  if (plain.length > few) return true;
  return !lines.every((line) => /^select .* from /i.test(line)) && linesOfWholeStatements(sample) > few;
}
