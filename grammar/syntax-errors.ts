import type { TokenType } from "chevrotain";
import { Fault } from "./skip.ts";
import { didYouMean, shorten } from "./text.ts";
import * as T from "./tokens.ts";
import { K, type Token } from "./tokens.ts";

/** What a rule with many possible first tokens is called in a message. */
const RULE_NAMES: Readonly<Record<string, string>> = {
  statement: "a statement",
  selectItem: "a column or an expression",
  operand: "an expression",
  predicate: "a condition",
  argument: "an argument",
  tablePrimary: "a table",
};

const UNCLOSED: Readonly<Record<string, string>> = {
  "'": "string",
  '"': "double quote",
  "[": "bracket",
  "/*": "comment",
};
const CUT_OFF = "The entry may have been cut off.";
const COMMON_KEYWORDS = ["SELECT", "FROM", "WHERE", "GROUP", "ORDER", "HAVING", "BETWEEN", "JOIN", "DISTINCT"];

function label(type: TokenType): string {
  const text = type.LABEL ?? type.name;
  if (type === T.End || /^[A-Z]/.test(text)) return text;
  return /^[a-z@]/.test(text) ? `a ${text}` : `"${text}"`;
}

export function describeExpected(rule: string, expected: readonly TokenType[]): string {
  return RULE_NAMES[rule] ?? new Intl.ListFormat("en", { type: "disjunction" }).format(new Set(expected.map(label)));
}

function hintFor(found: Token, previous: Token | undefined): string | undefined {
  if (found.tokenType === T.End) return CUT_OFF;
  if (found.key === "limit" || previous?.key === "limit") return "T-SQL has no LIMIT. Use SELECT TOP n.";
  if (/^[‘’“”]$/.test(found.text)) return "Use straight quotes.";
  if (/^[–—−]$/.test(found.text)) return "Use a plain minus sign.";
  if (found.tokenType === T.Equals && previous?.tokenType === T.Equals) return "T-SQL compares with a single =.";
  if (T.is(found, T.Comparison)) return "A comparison cannot be chained or selected. Is a space or an AND missing?";
  if (previous?.tokenType === T.Comma && found.tokenType === K.FROM) return "Remove the comma before FROM.";
  for (const word of [found, previous]) {
    const hint = word?.tokenType === T.Identifier ? didYouMean(word.text, COMMON_KEYWORDS) : undefined;
    if (hint !== undefined) return hint;
  }
  return undefined;
}

export function syntaxFault(found: Token, previous: Token | undefined, expected: string | undefined): Fault {
  if (found.tokenType === T.Unclosed)
    return new Fault("syntax", `This ${UNCLOSED[found.text]} is never closed.`, found.start, CUT_OFF);
  const what = found.tokenType === T.End ? "end of the entry" : `"${shorten(found.text, 40)}"`;
  const message = `Unexpected ${what}${expected === undefined ? "" : `; expected ${expected}`}.`;
  return new Fault("syntax", message, found.start, hintFor(found, previous));
}
