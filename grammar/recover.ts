import { MAX_ENTRY_LENGTH } from "./limits.ts";
import { faultIn, type Parsed, parse } from "./parse.ts";
import { type Fault, toFault } from "./skip.ts";
import { simpleStatements } from "./split.ts";
import type { Span } from "./tree.ts";

/** A statement that does not parse. */
export interface UnparsedStatement extends Span {
  readonly fault: Fault;
}

/** Replaces `text` by `standIn` and spaces. The length is kept, so that later offsets stay valid. */
const blanked = (text: string, standIn: string): string => standIn + text.slice(standIn.length).replace(/[^\n]/g, " ");

function withoutBroken(sql: string, quotedIdentifier: boolean): { text: string; lost: UnparsedStatement[] } {
  const lost: UnparsedStatement[] = [];
  let text = "";
  for (const { start, end } of simpleStatements(sql)) {
    const own = sql.slice(start, end);
    const isCondition = /^(if|while)\b/i.test(own);
    const fault = faultIn(isCondition ? `${own}\nbreak` : own, quotedIdentifier);
    if (fault === undefined) continue;
    fault.offset += start;
    lost.push({ start, end, fault });
    // The label `x:` does nothing, but a GOTO might reach it, so analysis forgets the values of variables there.
    text += sql.slice(text.length, start) + blanked(own, isCondition ? "if 0=0" : own.length > 1 ? "x:" : ";");
  }
  return { text: text + sql.slice(text.length), lost };
}

/** Parses procedural code, skipping the statements that do not parse. Throws if its block structure is broken. */
export function parseAround(
  sql: string,
  quotedIdentifier: boolean,
): { parsed: Parsed; lost: readonly UnparsedStatement[] } {
  try {
    return { parsed: parse(sql, quotedIdentifier), lost: [] };
  } catch (thrown) {
    const fault = toFault(thrown);
    if (sql.length > MAX_ENTRY_LENGTH) throw fault;
    const { text, lost } = withoutBroken(sql, quotedIdentifier);
    if (lost.length > 0 && faultIn(text, quotedIdentifier) === undefined)
      return { parsed: { ...parse(text, quotedIdentifier), sql }, lost };
    // A function whose body is unreadable can still be called.
    const start = /^\s*(create|alter)\s+(or\s+alter\s+)?function\b.*?(?=\bbegin\b)/is.exec(sql)?.[0].length;
    const head = start === undefined ? "" : sql.slice(0, start) + blanked(sql.slice(start), "begin end");
    if (start === undefined || faultIn(head, quotedIdentifier) !== undefined) throw fault;
    return { parsed: { ...parse(head, quotedIdentifier), sql }, lost: [{ start, end: sql.length, fault }] };
  }
}
