import {
  blockCommentEnd,
  borrowCodes,
  type Codes,
  classOf,
  DIGIT,
  LETTER,
  lineEnd,
  numberEnd,
  quotedEnd,
  startsNumber,
} from "../../grammar/characters.ts";
import { detach } from "../../grammar/text.ts";

export const NO_SLOT = 0;
export const NUMBER_SLOT = 1;
export const STRING_SLOT = 2;
/** A string within the string that an EXEC runs: `''text''`. */
export const INNER_STRING_SLOT = 3;
/** A block comment within one line. A line break could change what follows into a GO or a sqlcmd command. */
export const COMMENT_SLOT = 4;
export const INNER_COMMENT_SLOT = 5;
export const LINE_COMMENT_SLOT = 6;

/** The delimiters of each kind of slot, indexed by kind. */
const OPENERS = ["", "", "'", "''", "/*", "/*", "--"];
const CLOSERS = ["", "", "'", "''", "*/", "*/", ""];

const QUOTE = 39;
const STAR = 42;
const DASH = 45;
const DOT = 46;
const SLASH = 47;
const WIDE = /\P{ASCII}/u;

/** Where a constant or comment stands in a text, with its quotes but not its N. */
export interface LiteralSlot {
  readonly start: number;
  readonly end: number;
  readonly kind: number;
}

const mask = (test: (code: number) => boolean): Int8Array =>
  Int8Array.from({ length: 256 }, (_, code) => (test(code) ? -1 : 0));
const LETTERS = mask((code) => classOf(code) === LETTER);
const DIGITS = mask((code) => classOf(code) === DIGIT);
const NOT_NUMERIC = mask((code) => classOf(code) !== DIGIT && code !== DOT);

const CALL = /^\s*(exec|sp_|declare)/i;
const SQL_IN_STRING = /\s*(?:(?:select|insert|update|delete|merge|with|set|declare|exec\w*|if|begin)\b|[(;]|--|\/\*)/iy;

/**
 * Equal for texts that differ only in plain constants: it leaves out strings, comments, and digits that are not in a name.
 * Masks take the place of branches that no processor could predict.
 */
export function shapeHash(sql: string): number {
  const codes = borrowCodes(sql);
  let hash = 0;
  let inName = 0;
  let inSql = false;
  for (let at = 0, length = sql.length; at < length; at++) {
    const code = codes[at] as number;
    if (code === QUOTE) {
      if (inSql && codes[at + 1] === QUOTE) at = Math.max(at, sql.indexOf("''", at + 2)) + 1;
      else if (inSql || opensSql(sql, at)) inSql = !inSql;
      else at = Math.max(at, sql.indexOf("'", at + 1));
    } else if (code === SLASH && codes[at + 1] === STAR) at = Math.max(at, sql.indexOf("*/", at + 2)) + 1;
    else if (code === DASH && codes[at + 1] === DASH) at = lineEnd(codes, at, length);
    inName = (LETTERS[code] as number) | (inName & (DIGITS[code] as number));
    hash = (hash + (((hash << 5) + code) & (inName | (NOT_NUMERIC[code] as number)))) | 0;
  }
  return hash >> 2;
}

/** Whether a quote opens dynamic SQL, as in `exec('select …')`. That SQL is a part of the shape. */
function opensSql(sql: string, quote: number): boolean {
  SQL_IN_STRING.lastIndex = quote + 1;
  return SQL_IN_STRING.test(sql) && CALL.test(sql);
}

function commentEnd(sql: string, codes: Codes, start: number, isInner: boolean): number {
  const end = codes[start] === SLASH && codes[start + 1] === STAR ? blockCommentEnd(sql, start) : -1;
  if (end < 0 || lineEnd(codes, start, end) < end) return -1;
  for (let at = start; isInner && at < end; at++) if (codes[at] === QUOTE && codes[++at] !== QUOTE) return -1;
  return end;
}

/** Where the constant or comment that starts at a place ends, or -1 if none of that kind starts there. */
export function slotEnd(sql: string, codes: Codes, at: number, kind: number): number {
  if (kind === NUMBER_SLOT) return startsNumber(codes, at) ? numberEnd(codes, at) : -1;
  if (kind === LINE_COMMENT_SLOT)
    return codes[at] === DASH && codes[at + 1] === DASH ? lineEnd(codes, at, sql.length) : -1;
  if (kind >= COMMENT_SLOT) return commentEnd(sql, codes, at, kind === INNER_COMMENT_SLOT);
  if (codes[at] !== QUOTE) return -1;
  if (kind === STRING_SLOT) return quotedEnd(sql, at, "'");
  const close = codes[at + 1] === QUOTE ? sql.indexOf("'", at + 2) : -1;
  return close >= 0 && codes[close + 1] === QUOTE ? close + 2 : -1;
}

/** A SQL text with slots in place of its literals and comments: `select * from t where id = ?`. */
export class Pattern {
  readonly text: string;
  /** The fixed text between slots, as triples: start, end, and the kind of the slot that follows. */
  readonly runs: number[] = [];

  /** Undefined if the fixed text is not all ASCII. `slots` must be in order. */
  static of(sql: string, slots: readonly LiteralSlot[]): Pattern | undefined {
    const pattern = new Pattern(sql, slots);
    const { runs } = pattern;
    // Characters beyond ASCII share their codes, so a pattern with one would fit other texts.
    const isWide = (run: number): boolean => WIDE.test(sql.slice(runs[run], runs[run + 1]));
    return WIDE.test(sql) && runs.some((_, run) => run % 3 === 0 && isWide(run)) ? undefined : pattern;
  }

  private constructor(sql: string, slots: readonly LiteralSlot[]) {
    this.text = detach(sql);
    let from = 0;
    for (const { start, end, kind } of slots) {
      this.runs.push(from, start, kind);
      from = end;
    }
    this.runs.push(from, sql.length, NO_SLOT);
  }

  get size(): number {
    return 3 * this.text.length + 24 * this.runs.length;
  }

  /** The kind of each slot. */
  get kinds(): number[] {
    return this.runs.filter((_, at) => at % 3 === 2).slice(0, -1);
  }

  /** The contents of the slots in a text that matches this pattern, without quotes or comment marks. */
  constantsIn(sql: string): string[] {
    const { runs } = this;
    const codes = borrowCodes(sql);
    const constants: string[] = [];
    for (let run = 0, at = 0; run < runs.length - 3; run += 3) {
      const kind = runs[run + 2] as number;
      const start = at + (runs[run + 1] as number) - (runs[run] as number);
      at = slotEnd(sql, codes, start, kind);
      constants.push(sql.slice(start + (OPENERS[kind] as string).length, at - (CLOSERS[kind] as string).length));
    }
    return constants;
  }

  /** The pattern's text with `constants` in its slots. */
  filled(constants: readonly string[]): string {
    const { runs, text } = this;
    const pieces = constants.map((constant, slot) => {
      const kind = runs[3 * slot + 2] as number;
      return text.slice(runs[3 * slot], runs[3 * slot + 1]) + OPENERS[kind] + constant + CLOSERS[kind];
    });
    return pieces.join("") + text.slice(runs.at(-3));
  }
}
