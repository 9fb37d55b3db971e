import { quotedEnd } from "../../grammar/characters.ts";

/** Matches the start of a driver's call in a trace: `declare @p1 int set @p1=7 exec sp_prepexec`. */
const HEAD =
  /^\s*((?:(?:declare\s+@\w+\s+\w+|set\s+@\w+\s*=\s*(?:-?\d+|null))\s*;?\s*)*)(?:exec(?:ute)?\s+)?(?:\[?sys\]?\.)?\[?(sp_(?:prep\w+|execute|unprepare|cursor\w*))\b\]?/i;
const TAIL = /^\s*;?\s*(select\s+@\w+(\s*,\s*@\w+)*\s*;?\s*)?$/i;
const ARGUMENT = /\s*(?:(@[^\s=,']+|@\[[^\]]*\])\s*=\s*)?(?:(N?')|([^\s,';]+))/iy;
const AFTER_ARGUMENT = /\s*(?:out(?:put)?\b)?\s*(,)?/iy;

export interface TracedArgument {
  readonly name: string | undefined;
  /** The value as it is written. */
  readonly value: string;
}

/** A call of one of the procedures that drivers use for prepared statements and cursors. */
export interface TracedCall {
  readonly procedure: string;
  readonly args: readonly TracedArgument[];
  /** The handle in an argument: a number, or a variable that the trace sets before the call. */
  handle(at: number): number | undefined;
}

/** Reads a text that consists of one driver's call. A trace has millions, so this avoids the parser. */
export function readTracedCall(sql: string): TracedCall | undefined {
  const [head, scaffolding = "", procedure] = HEAD.exec(sql.slice(0, 4096)) ?? [];
  if (head === undefined || procedure === undefined) return undefined;
  const args: TracedArgument[] = [];
  let at = head.length;
  for (let more = true; more; ) {
    ARGUMENT.lastIndex = at;
    const [, name, quote, bare] = ARGUMENT.exec(sql) ?? [];
    if (quote === undefined && bare === undefined) return undefined;
    const end = quote === undefined ? ARGUMENT.lastIndex : quotedEnd(sql, ARGUMENT.lastIndex - 1, "'");
    if (end < 0) return undefined;
    args.push({ name, value: bare ?? sql.slice(ARGUMENT.lastIndex - (quote as string).length, end) });
    AFTER_ARGUMENT.lastIndex = end;
    more = AFTER_ARGUMENT.exec(sql)?.[1] !== undefined;
    at = AFTER_ARGUMENT.lastIndex;
  }
  if (!TAIL.test(sql.slice(at).trim())) return undefined;
  return {
    procedure: procedure.toLowerCase(),
    args,
    handle(position: number): number | undefined {
      const value = args[position]?.value ?? "";
      const set = [...scaffolding.matchAll(/set\s+(@\w+)\s*=\s*(\d+)/gi)].find(([, name]) => name === value);
      const handle = Number(set?.[2] ?? value);
      return handle > 0 ? handle : undefined;
    },
  };
}

/** The text of a string argument, or undefined for any other. */
export const stringArgument = (argument: TracedArgument | undefined): string | undefined =>
  /^N?'(.*)'$/is.exec(argument?.value ?? "")?.[1]?.replaceAll("''", "'");
