import {
  borrowCodes,
  type Codes,
  classOf,
  codesOf,
  DIGIT,
  LETTER,
  numberEnd,
  quotedEnd,
  startsNumber,
  WIDE,
} from "../../grammar/characters.ts";

const NO_HOLE = 0;
export const NUMBER_HOLE = 1;
export const STRING_HOLE = 2;
/** A string within the string that an EXEC runs: `''text''`. */
export const INNER_STRING_HOLE = 3;

const QUOTE = 39;
const DOT = 46;

/** Where a constant stands in a text, with its quotes but not its N. */
export interface Hole {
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
 * Equal for texts that differ only in plain constants: it leaves out strings, and digits that are not in a name.
 * It merely finds candidates, and `fits` decides. Masks take the place of branches that no processor could predict.
 */
export function shapeHash(sql: string, codes: Codes): number {
  let hash = 0;
  let inName = 0;
  let inSql = false;
  for (let at = 0, length = sql.length; at < length; at++) {
    const code = codes[at] as number;
    if (code === QUOTE) {
      if (inSql && codes[at + 1] === QUOTE) at = Math.max(at, sql.indexOf("''", at + 2)) + 1;
      else if (inSql || opensSql(sql, at)) inSql = !inSql;
      else at = Math.max(at, sql.indexOf("'", at + 1));
    }
    inName = (LETTERS[code] as number) | (inName & (DIGITS[code] as number));
    hash = (hash + (((hash << 5) + code) & (inName | (NOT_NUMERIC[code] as number)))) | 0;
  }
  return hash >> 2;
}

/** The SQL that a call runs is a part of its shape. */
function opensSql(sql: string, quote: number): boolean {
  SQL_IN_STRING.lastIndex = quote + 1;
  return SQL_IN_STRING.test(sql) && CALL.test(sql);
}

function holeEnd(sql: string, codes: Codes, at: number, kind: number): number {
  if (kind === NUMBER_HOLE) return startsNumber(codes, at) ? numberEnd(codes, at) : -1;
  if (codes[at] !== QUOTE) return -1;
  if (kind === STRING_HOLE) return quotedEnd(sql, at, "'");
  const close = codes[at + 1] === QUOTE ? sql.indexOf("'", at + 2) : -1;
  return close >= 0 && codes[close + 1] === QUOTE ? close + 2 : -1;
}

let viewed: Codes | undefined;
let view: DataView = new DataView(new ArrayBuffer(0));

/** A text, with holes where its constants were. */
export class Pattern {
  private readonly text: string;
  private readonly codes: DataView;
  /** The stretches between the holes: for each its start, its end, and the kind of hole after it. */
  private readonly runs: number[] = [];

  /** Undefined where the text cannot be matched by its codes. `holes` are in order. */
  static of(sql: string, holes: readonly Hole[]): Pattern | undefined {
    const codes = codesOf(sql);
    const pattern = new Pattern(sql, codes, holes);
    const { runs } = pattern;
    // Characters beyond ASCII share their codes, so a pattern with one would fit other texts.
    const isWide = (run: number): boolean => codes.subarray(runs[run], runs[run + 1]).some((code) => code >= WIDE);
    return /\P{ASCII}/u.test(sql) && runs.some((_, run) => run % 3 === 0 && isWide(run)) ? undefined : pattern;
  }

  private constructor(sql: string, codes: Codes, holes: readonly Hole[]) {
    this.text = ` ${sql}`.slice(1);
    this.codes = new DataView(codes.buffer);
    let from = 0;
    for (const { start, end, kind } of holes) {
      this.runs.push(from, start, kind);
      from = end;
    }
    this.runs.push(from, sql.length, NO_HOLE);
  }

  get size(): number {
    return 3 * this.text.length + 8 * this.runs.length;
  }

  /** Whether a text has a whole constant of the right kind in each hole, and so scans to the same tokens. */
  fits(sql: string, codes: Codes): boolean {
    if (viewed !== codes) [viewed, view] = [codes, new DataView(codes.buffer)];
    const { runs, codes: expected } = this;
    const actual = view;
    let at = 0;
    for (let run = 0; run < runs.length; run += 3) {
      let from = runs[run] as number;
      const to = runs[run + 1] as number;
      if (at < 0 || at + to - from > sql.length) return false;
      for (; from + 4 <= to; from += 4, at += 4)
        if (actual.getInt32(at, true) !== expected.getInt32(from, true)) return false;
      for (; from < to; from++, at++) if (codes[at] !== expected.getUint8(from)) return false;
      if (runs[run + 2] !== NO_HOLE) at = holeEnd(sql, codes, at, runs[run + 2] as number);
    }
    return at === sql.length;
  }

  /** The kind of each hole. */
  get kinds(): number[] {
    return this.runs.filter((_, at) => at % 3 === 2).slice(0, -1);
  }

  /** What a text that fits has in its holes, without the quotes. */
  constantsIn(sql: string): string[] {
    const { runs } = this;
    const codes = borrowCodes(sql);
    const constants: string[] = [];
    for (let run = 0, at = 0; run < runs.length - 3; run += 3) {
      const kind = runs[run + 2] as number;
      const start = at + (runs[run + 1] as number) - (runs[run] as number);
      at = holeEnd(sql, codes, start, kind);
      constants.push(sql.slice(start + kind - 1, at - kind + 1));
    }
    return constants;
  }

  /** The text that has these in its holes. */
  filled(constants: readonly string[]): string {
    const { runs, text } = this;
    const pieces = constants.map((constant, hole) => {
      const quotes = "'".repeat((runs[3 * hole + 2] as number) - 1);
      return text.slice(runs[3 * hole], runs[3 * hole + 1]) + quotes + constant + quotes;
    });
    return pieces.join("") + text.slice(runs.at(-3));
  }
}
