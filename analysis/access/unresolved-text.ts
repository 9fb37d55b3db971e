// Text that could not be bound can only be searched for names. A match is an unresolved reference, never an access.

import { tokensOf } from "../../grammar/scanner.ts";
import { StringLiteral } from "../../grammar/tokens.ts";

const WORD = /[\p{L}\p{N}_@#$]+/gu;
const QUOTED = /\[((?:[^[\]\n]|\]\]){1,256})\]|"([^"\n]{1,128})"/g;
const SELECTS_ALL =
  /(\b(select|distinct|all|output|percent|ties)|\btop[\s(]*[\w@]+[\s)]*|\b(contains|freetext)[\s(]+|[,.])\s*\*/i;

/** Every word of a text that could be a name, in lower case. */
export function namesIn(text: string): Set<string> {
  const lower = text.toLowerCase();
  const names = new Set<string>(lower.match(WORD));
  for (const [, bracketed, quoted] of lower.matchAll(QUOTED))
    names.add(quoted ?? bracketed?.replaceAll("]]", "]") ?? "");
  return names;
}

/** Whether a text may select every column of the tables that it names. */
export const selectsAll = (text: string): boolean => SELECTS_ALL.test(text);

export const mayWrite = (text: string): boolean => /\b(insert|update|delete|merge)\b/i.test(text);

/** The strings in an entry, in either quote, from which SQL may be built. */
export const stringsOf = (sql: string): string =>
  tokensOf(sql)
    .flatMap(({ tokenType, start, text }) => (tokenType === StringLiteral || sql[start] === '"' ? text : []))
    .join("\n");
