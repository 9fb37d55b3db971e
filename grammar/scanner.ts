import type { TokenType } from "chevrotain";
import {
  blockCommentEnd,
  type Codes,
  classOf,
  codesOf,
  DIGIT,
  LETTER,
  lineEnd,
  numberEnd,
  quotedEnd,
  SPACE,
  startsNumber,
} from "./characters.ts";
import * as T from "./tokens.ts";
import { K, Token } from "./tokens.ts";
import { wordAt } from "./words.ts";

// biome-ignore format: a table
const OPERATORS = new Map<string, TokenType>([
  ["{", T.LBrace], ["}", T.RBrace], [";", T.Semicolon], [":", T.Colon], ["::", T.DoubleColon], ["~", T.Tilde],
  ["*", T.Star], ["+", T.PlusMinus], ["-", T.PlusMinus], ["=", T.Equals], ["*=", T.StarEquals],
  ...["/", "%", "&", "|", "^", "||", "<<", ">>"].map((text) => [text, T.Operator] as const),
  ...["<", ">", "<=", ">=", "<>", "!=", "!<", "!>", "=*"].map((text) => [text, T.Inequality] as const),
  ...["+=", "-=", "/=", "%=", "&=", "|=", "^="].map((text) => [text, T.CompoundAssignment] as const),
]);

const LOOKAHEAD = 256;
const REST_OF_GO_LINE = /[ \t]*(?:\d+|\$\(\w+\))?(?:[ \t;]|\/\*[^\r\n*]*\*\/)*(?:--[^\r\n]*)?(?=[\r\n]|$)/y;
const DIRECTIVE =
  /(?::?!!|:(?:setvar|r|on[ \t]+error|connect|out|error|exit|quit|reset|list|listvar|xml|perftrace|serverlist|help|ed)\b)[^\r\n]*/iy;
const ROW_LOCATOR = /%%(physloc|lockres|rowdump)%%/iy;
const SETS_OPTIONS = /\bset\s+(\w+\s*,\s*)*$/i;
const SETS_DATABASE_OPTIONS = /\balter\s+database\s*(\[[^\]]*\]|"[^"]*"|\S+\s)\s*set\s+$/i;

/** Cuts text into tokens. It never fails: what is not T-SQL becomes a Stray or Unclosed token. */
export class Scanner {
  /** Whether double quotes enclose a name. It follows SET QUOTED_IDENTIFIER, which acts at parse time. */
  quotedIdentifier: boolean;
  private readonly source: string;
  private readonly codes: Codes;
  private at = 0;
  private settingQuotes = false;

  constructor(source: string, quotedIdentifier: boolean, codes = codesOf(source)) {
    this.source = source;
    this.quotedIdentifier = quotedIdentifier;
    this.codes = codes;
  }

  /** Whether the scanner is so near the end of the text that more text could have changed a token. */
  get nearEnd(): boolean {
    return this.at + LOOKAHEAD >= this.source.length;
  }

  next(): Token {
    const { source, codes } = this;
    for (let start = this.at; start < source.length; ) {
      const code = codes[start] as number;
      const kind = classOf(code);
      if (kind === SPACE) start++;
      else if (kind === LETTER) return this.word(start, code);
      else if (kind === DIGIT) return this.number(start, start);
      else if (code === 45 && this.codes[start + 1] === 45) start = lineEnd(codes, start, source.length);
      else if (code === 47 && this.codes[start + 1] === 42) {
        const end = blockCommentEnd(source, start);
        if (end < 0) return this.emit(T.Unclosed, start, source.length, "/*");
        start = end;
      } else return this.symbol(start, code);
    }
    return this.emit(T.End, source.length, source.length, "");
  }

  private emit(type: TokenType, start: number, end: number, text: string, key = text): Token {
    this.at = end;
    return new Token(type, start, end, text, key);
  }

  private word(start: number, first: number): Token {
    const { source, codes } = this;
    const second = codes[start + 1];
    if (second === 39 && (first | 32) === 110) return this.quoted(T.StringLiteral, start, start + 1, "'");
    if (first === 36 && startsNumber(codes, start + 1)) return this.number(start, start + 1);
    const { type, text, key, length } = wordAt(source, codes, start);
    const end = start + length;
    if (key === "go") {
      const goEnd = this.goLineEnd(start, end);
      if (goEnd >= 0) return this.emit(T.Go, start, goEnd, text, key);
    }
    if (this.settingQuotes && type !== T.Identifier) {
      if (type === K.ON || type === K.OFF) this.quotedIdentifier = type === K.ON;
      this.settingQuotes = false;
    } else if (key === "quoted_identifier") {
      const before = source.slice(Math.max(0, start - 200), start).replace(/--.*|\/\*.*?\*\//g, " ");
      this.settingQuotes = SETS_OPTIONS.test(before) && !SETS_DATABASE_OPTIONS.test(before);
    }
    return this.emit(type, start, end, text, key);
  }

  /** Whether no token stands before this place on its line. */
  private startsLine(start: number): boolean {
    return this.at === 0 || /[\r\n]/.test(this.source.slice(this.at, start));
  }

  /** GO separates batches only when it shares its line with nothing but comments. */
  private goLineEnd(start: number, end: number): number {
    if (!this.startsLine(start)) return -1;
    REST_OF_GO_LINE.lastIndex = end;
    return REST_OF_GO_LINE.test(this.source) ? REST_OF_GO_LINE.lastIndex : -1;
  }

  private number(start: number, digits: number): Token {
    const end = numberEnd(this.codes, digits);
    return this.emit(T.NumberLiteral, start, end, this.source.slice(start, end));
  }

  private quoted(type: TokenType, start: number, opener: number, closer: string): Token {
    const end = quotedEnd(this.source, opener, closer);
    if (end < 0) return this.emit(T.Unclosed, start, this.source.length, this.source.charAt(opener));
    const raw = this.source.slice(opener + 1, end - 1);
    let text = raw.includes(closer) ? raw.replaceAll(closer + closer, closer) : raw;
    // A backslash at the end of a line continues a string without the line break.
    if (type === T.StringLiteral && text.includes("\\")) text = text.replace(/\\\r?\n/g, "");
    const key = type === T.QuotedName ? text.trimEnd().toLowerCase() : start < opener ? "N'" : "'";
    return this.emit(type, start, end, text, key);
  }

  private symbol(start: number, code: number): Token {
    switch (code) {
      case 40:
        return this.emit(T.LParen, start, start + 1, "(");
      case 41:
        return this.emit(T.RParen, start, start + 1, ")");
      case 44:
        return this.emit(T.Comma, start, start + 1, ",");
      case 46:
        return startsNumber(this.codes, start) ? this.number(start, start) : this.emit(T.Dot, start, start + 1, ".");
      case 61:
        return this.codes[start + 1] === 42 ? this.operator(start) : this.emit(T.Equals, start, start + 1, "=");
      case 39:
        return this.quoted(T.StringLiteral, start, start, "'");
      case 34:
        return this.quoted(this.quotedIdentifier ? T.QuotedName : T.StringLiteral, start, start, '"');
      case 91:
        return this.quoted(T.QuotedName, start, start, "]");
      case 37: {
        ROW_LOCATOR.lastIndex = start;
        const [text] = ROW_LOCATOR.exec(this.source) ?? [];
        return text === undefined
          ? this.operator(start)
          : this.emit(T.Identifier, start, start + text.length, text, text.toLowerCase());
      }
      case 33:
      case 58:
        DIRECTIVE.lastIndex = start;
        if (!this.startsLine(start) || !DIRECTIVE.test(this.source)) return this.operator(start);
        return this.emit(T.Directive, start, DIRECTIVE.lastIndex, this.source.slice(start, DIRECTIVE.lastIndex), ":");
      default:
        return this.operator(start);
    }
  }

  private operator(start: number): Token {
    const source = this.source;
    const first = source.charAt(start);
    let next = start + 1;
    // SQL Server reads `> =` and `< >` as one operator.
    if (first === "<" || first === ">" || first === "!") while (classOf(this.codes[next] as number) === SPACE) next++;
    if (next < source.length && classOf(this.codes[next] as number) < SPACE) {
      const pair = first + source.charAt(next);
      const type = OPERATORS.get(pair);
      if (pair === "||" && source[next + 1] === "=") return this.emit(T.CompoundAssignment, start, next + 2, "||=");
      if (type !== undefined) return this.emit(type, start, next + 1, pair);
    }
    if (first > "~" && /\p{Sc}/u.test(first) && startsNumber(this.codes, start + 1))
      return this.number(start, start + 1);
    return this.emit(OPERATORS.get(first) ?? T.Stray, start, start + 1, first);
  }
}

/** All the tokens of a text, for callers that do not parse it. */
export function tokensOf(text: string): Token[] {
  const scanner = new Scanner(text, true);
  const tokens: Token[] = [];
  for (let token = scanner.next(); token.tokenType !== T.End; token = scanner.next()) tokens.push(token);
  return tokens;
}

/** The dotted name that starts at a token. As in the grammar, a part that is left out, as in `db..t`, is empty. */
export function pathAt(tokens: readonly Token[], start: number): Token[] {
  const path: Token[] = [];
  for (let at = start; ; at++) {
    const token = tokens[at];
    const isMissing = token === undefined || token.tokenType === T.Dot;
    const offset = token?.start ?? tokens.at(-1)?.end ?? 0;
    path.push(isMissing ? new Token(T.Identifier, offset, offset, "", "") : token);
    if (!isMissing) at++;
    if (tokens[at]?.tokenType !== T.Dot) return path;
  }
}
