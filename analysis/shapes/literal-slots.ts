import { blockCommentEnd, classOf, LETTER } from "../../grammar/characters.ts";
import type { Parsed } from "../../grammar/parse.ts";
import * as T from "../../grammar/tokens.ts";
import { runOf } from "../binder/dynamic-sql.ts";
import type { Bound } from "../bound.ts";
import {
  COMMENT_SLOT,
  INNER_COMMENT_SLOT,
  INNER_STRING_SLOT,
  LINE_COMMENT_SLOT,
  type LiteralSlot,
  NUMBER_SLOT,
  STRING_SLOT,
} from "./pattern.ts";

export const MAX_SHAPE_LENGTH = 16 * 1024;

/** `own` is the literal's offset in the SQL that it belongs to, which may be dynamic SQL in a string, or -1. */
export interface TokenSlot extends LiteralSlot {
  readonly own: number;
}

/** How these two words are scanned depends on the text around them, so changing a literal could change them. */
const looksAround = ({ key }: T.Token): boolean => key === "go" || key === "quoted_identifier";

/** Adds the comments that stand between two tokens. */
function addComments(sql: string, from: number, to: number, slots: TokenSlot[]): void {
  for (let start = from; start + 1 < to; start++) {
    if (sql[start] !== "/" && sql[start] !== "-") continue;
    const isBlock = sql[start] === "/";
    const rest = sql.slice(start, isBlock ? blockCommentEnd(sql, start) : to);
    const [line = ""] = rest.split(/[\r\n]/, 1);
    if (!isBlock || line === rest)
      slots.push({ start, end: start + line.length, kind: isBlock ? COMMENT_SLOT : LINE_COMMENT_SLOT, own: -1 });
    start += (isBlock ? rest : line).length - 1;
  }
}

/** The slots of a text's literals and comments, except those at offsets in `kept`. Undefined if it is unsafe. */
export function plainSlots(
  { sql, tokens }: Pick<Parsed, "sql" | "tokens">,
  kept: ReadonlySet<number>,
): TokenSlot[] | undefined {
  if (tokens.some(looksAround)) return undefined;
  const slots: TokenSlot[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const { tokenType, start, end } = tokens[index] as T.Token;
    const previous = index === 0 ? undefined : tokens[index - 1];
    addComments(sql, previous?.end ?? 0, start, slots);
    const isNumber = tokenType === T.NumberLiteral && /[\d.]/.test(sql.charAt(start));
    if (!(isNumber || (tokenType === T.StringLiteral && sql[end - 1] === "'")) || kept.has(start)) continue;
    // A literal that touches the previous token gets no slot, as another might join it: `top.5`, but `top5`.
    const before = sql.charCodeAt(start - 1);
    if (
      previous?.end === start &&
      (previous.tokenType === T.Dot || T.is(previous, T.Literal) || before > 127 || classOf(before) >= LETTER)
    )
      continue;
    slots.push({
      start: isNumber || sql[start] === "'" ? start : start + 1,
      end,
      kind: isNumber ? NUMBER_SLOT : STRING_SLOT,
      own: start,
    });
  }
  return slots;
}

const keptIn = ({ significant }: Bound, parsed: Parsed): Set<number> =>
  new Set(significant.filter((use) => use.parsed === parsed).map(({ start }) => start));

/** The slots in an EXEC's SQL string, and the sizes in its parameter list, as offsets in the whole entry. */
function innerSlots(bound: Bound, { statement, outer, parsed }: Bound["dynamic"][number]): TokenSlot[] {
  const { sql } = bound.parsed;
  const { sql: text, parameters } = runOf(statement) ?? {};
  // A backslash may join two lines, and then the string and its text no longer line up.
  if (
    outer !== bound.parsed ||
    text?.kind !== "literal" ||
    sql[text.end - 1] !== "'" ||
    sql.slice(text.start, text.end).includes("\\")
  )
    return [];
  let [inner, place] = [0, sql.indexOf("'", text.start) + 1];
  const placeOf = (offset: number): number => {
    for (; inner < offset; inner++) place += parsed.sql[inner] === "'" ? 2 : 1;
    return place;
  };
  const slots = (plainSlots(parsed, keptIn(bound, parsed)) ?? [])
    .filter(({ start, end, kind }) =>
      kind === STRING_SLOT ? !parsed.sql.slice(start + 1, end - 1).includes("'") : kind !== LINE_COMMENT_SLOT,
    )
    .map(({ start, end, kind, own }) => ({
      start: placeOf(start),
      end: placeOf(end),
      kind: kind === NUMBER_SLOT ? kind : kind === STRING_SLOT ? INNER_STRING_SLOT : INNER_COMMENT_SLOT,
      own,
    }));
  const list = parameters?.kind === "literal" ? sql.slice(parameters.start, parameters.end) : "";
  for (const { index, 0: digits } of /readonly/i.test(list) ? [] : list.matchAll(/(?<=\()\d+(?=[,)])/g)) {
    const start = (parameters?.start ?? 0) + index;
    slots.push({ start, end: start + digits.length, kind: NUMBER_SLOT, own: -1 });
  }
  return slots;
}

/** The slots of the literals and comments that do not affect an entry's analysis, in order. */
export function slotsOf(bound: Bound): TokenSlot[] | undefined {
  const { parsed, dynamic, unseen } = bound;
  const slots = parsed.sql.length > MAX_SHAPE_LENGTH ? undefined : plainSlots(parsed, keptIn(bound, parsed));
  // SQL that could not be analysed is searched for names, even in comments and nested strings. Those stay fixed.
  if (unseen.length > 0 || bound.runsUnseenSql) return slots?.filter(({ kind }) => kind < COMMENT_SLOT);
  if (slots === undefined || dynamic.length === 0) return slots;
  return [...slots, ...dynamic.flatMap((use) => innerSlots(bound, use))].sort((a, b) => a.start - b.start);
}
