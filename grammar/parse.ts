import { borrowCodes } from "./characters.ts";
import { MAX_DEPTH, MAX_ENTRY_LENGTH } from "./limits.ts";
import { tableLookahead } from "./lookahead.ts";
import { tooDeep } from "./rules/base.ts";
import { type Batches, type ProcedureTest, TsqlParser } from "./rules/statements.ts";
import { Scanner } from "./scanner.ts";
import { Fault, toFault } from "./skip.ts";
import { plural } from "./text.ts";
import { End, LParen, RParen, type Token } from "./tokens.ts";
import type { Span } from "./tree.ts";

export interface Parsed extends Batches {
  readonly sql: string;
  /** Ends with an End token. */
  readonly tokens: readonly Token[];
  /** The QUOTED_IDENTIFIER setting that the text leaves behind. */
  readonly quotedIdentifier: boolean;
}

// Validation needs Object.groupBy, which Node 20 lacks, so a test validates the grammar instead.
const parser = new TsqlParser({ skipValidations: true, lookaheadStrategy: tableLookahead });

export function tooLong(): Fault {
  return new Fault("limit", "The entry is longer than 1 MB.", 0);
}

let maxTokens = Number.POSITIVE_INFINITY;

/** For a host with little memory. A megabyte of `1+1+…` has a million tokens, and its tree takes over 200 MB. */
export function limitTokens(count: number): void {
  maxTokens = count;
}

function tooManyTokens(offset: number): Fault {
  const message = `The entry has more than ${plural(maxTokens, "word")}, values and signs, which is too many for the memory here.`;
  return new Fault("limit", message, offset, "The autoparse command line has no such limit.");
}

/** Scans all tokens and pairs the parentheses, which lets the parser see past them without backtracking. */
function tokenize(scanner: Scanner): Token[] {
  const tokens: Token[] = [];
  const open: Token[] = [];
  for (;;) {
    const token = scanner.next();
    const type = token.tokenType;
    if (type === LParen && open.push(token) > MAX_DEPTH) throw tooDeep(token.start);
    if (type === RParen && open.length > 0) (open.pop() as Token).partner = tokens.length;
    if (tokens.push(token) > maxTokens) throw tooManyTokens(token.start);
    if (type === End) return tokens;
  }
}

const noProcedures: ProcedureTest = () => false;

/** Parses T-SQL, or throws a Fault. */
export function parse(sql: string, quotedIdentifier: boolean, isProcedure: ProcedureTest = noProcedures): Parsed {
  if (sql.length > MAX_ENTRY_LENGTH) throw tooLong();
  const scanner = new Scanner(sql, quotedIdentifier, borrowCodes(sql));
  const tokens = tokenize(scanner);
  parser.load(tokens);
  parser.isProcedure = isProcedure;
  const { parameters, statements } = parser.entry();
  return { sql, tokens, parameters, statements, quotedIdentifier: scanner.quotedIdentifier };
}

/** Why text does not parse, or undefined if it does. */
export function faultIn(sql: string, quotedIdentifier: boolean): Fault | undefined {
  try {
    parse(sql, quotedIdentifier);
    return undefined;
  } catch (thrown) {
    return toFault(thrown);
  }
}

/** Whether text is T-SQL under either meaning of double quotes. Readers ask this where a log is ambiguous. */
export function parses(sql: string): boolean {
  return faultIn(sql, true) === undefined || (sql.includes('"') && faultIn(sql, false) === undefined);
}

/** By bisection, the index of the first item that passes a test which all later ones pass too. */
export function firstWhere<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The tokens within a span. */
export function tokensIn({ tokens }: Parsed, { start, end }: Span): Token[] {
  return tokens.slice(
    firstWhere(tokens, (token) => token.start >= start),
    firstWhere(tokens, (token) => token.start >= end),
  );
}
