import type { TokenType } from "chevrotain";
import { borrowCodes } from "./characters.ts";
import { MAX_DEPTH } from "./limits.ts";
import { Scanner } from "./scanner.ts";
import {
  beginsSchemaElement,
  beginsStatement,
  beginsTransaction,
  endsBlock,
  endsConversation,
  type Peek,
} from "./statement-starts.ts";
import * as T from "./tokens.ts";
import { K, Token } from "./tokens.ts";
import type { Span } from "./tree.ts";

/** Where the first statement of some text lies. */
export interface Extent {
  readonly start: number;
  readonly end: number;
  /** Whether it ran into the end of the text, so that more text might lengthen it. */
  readonly open: boolean;
  /** The statement's strings and quoted names that span lines, and any Unclosed token. */
  readonly spanning: readonly Token[];
}

const BEFORE_QUERY = new Set([T.LParen, K.UNION, K.ALL, K.EXCEPT, K.INTERSECT]);
const CHANGES = new Set([K.INSERT, K.UPDATE, K.DELETE, K.MERGE]);
const MISTYPED_SELECT = /^(selec|slect|selct|selet|elect|seelct|selcet|sleect|slelect|selecct|sellect)$/;
const START = new Token(T.Semicolon, 0, 0, ";", ";");

/** Finds where statements end from keywords alone, so that a syntax error does not affect later statements. */
class Splitter {
  readonly spanning: Token[] = [];
  /** The statements that contain no others, and the heads of IF and WHILE. */
  readonly simples: Span[] = [];
  previous = START;
  /** The two tokens before `previous`, the later first. */
  private readonly earlier = [START, START];
  private readonly text: string;
  readonly scanner: Scanner;
  private readonly ahead: Token[] = [];

  constructor(text: string) {
    this.text = text;
    this.scanner = new Scanner(text, true, borrowCodes(text));
  }

  readonly peek: Peek = (distance) => {
    if (distance < 0) return this.earlier[-distance - 1] ?? START;
    while (this.ahead.length < distance) this.ahead.push(this.scanner.next());
    return this.ahead[distance - 1] ?? this.previous;
  };

  at(type: TokenType, distance = 1): boolean {
    return this.peek(distance).tokenType === type;
  }

  take(): void {
    const token = this.peek(1);
    const quoted = token.tokenType === T.StringLiteral || token.tokenType === T.QuotedName;
    if (token.tokenType === T.Unclosed || (quoted && token.text.includes("\n"))) this.spanning.push(token);
    this.earlier[1] = this.earlier[0] as Token;
    this.earlier[0] = this.previous;
    this.previous = token;
    this.ahead.shift();
  }

  private atBatchEnd(): boolean {
    return this.at(T.End) || this.at(T.Go);
  }

  /** Takes one statement, and says whether its blocks were all closed. */
  statement(depth: number): boolean {
    if (depth > MAX_DEPTH) return false;
    if (this.atParameters()) this.parenthesized();
    if (this.at(K.BEGIN) && !beginsTransaction(this.peek)) return this.block(depth);
    if (this.at(K.IF) || this.at(K.WHILE)) return this.branch(depth);
    const defined = this.at(K.CREATE) || this.at(K.ALTER) ? this.peek(this.at(K.OR, 2) ? 4 : 2).key : "";
    if (defined === "function") return this.functionDefinition(depth);
    if (/^(proc|procedure|trigger)$/.test(defined)) this.routine();
    else if (defined === "schema" && this.at(K.CREATE)) this.schemaDefinition();
    else if (this.at(T.Directive)) this.take();
    else if (this.at(T.Colon, 2)) {
      this.take();
      this.take();
    } else this.simple(depth > 0, defined);
    return true;
  }

  private block(depth: number): boolean {
    this.take();
    if (this.at(K.TRY) || this.at(K.CATCH)) this.take();
    while (!this.at(K.END) || endsConversation(this.peek)) {
      if (this.at(T.Semicolon)) this.take();
      else if (this.atBatchEnd() || !this.statement(depth + 1)) return false;
    }
    this.take();
    if (this.at(K.TRY) || this.at(K.CATCH)) this.take();
    return true;
  }

  private branch(depth: number): boolean {
    this.simple(true, "");
    if (this.atBatchEnd() || this.at(T.Semicolon) || this.at(K.END)) return true;
    if (!this.statement(depth + 1)) return false;
    if (this.at(T.Semicolon) && this.at(K.ELSE, 2)) this.take();
    if (!this.at(K.ELSE)) return true;
    this.take();
    return this.atBatchEnd() || this.statement(depth + 1);
  }

  private functionDefinition(depth: number): boolean {
    do this.take();
    while (!this.atBatchEnd() && !this.at(K.BEGIN) && !this.at(K.RETURN) && !this.at(K.EXTERNAL) && !this.at(K.CREATE));
    if (this.at(K.BEGIN)) {
      // A body with no END is still the function's, up to the end of its batch.
      if (!this.block(depth)) while (!this.atBatchEnd()) this.take();
    } else if (this.at(K.RETURN) || this.at(K.EXTERNAL)) this.simple(false, this.at(T.LParen, 2) ? "" : "view");
    return true;
  }

  /** Takes a procedure or trigger, up to GO. Without GO, it ends at the next module or a CREATE after its last END. */
  private routine(): void {
    let blocks = 0;
    while (!this.atBatchEnd()) {
      const closes = endsBlock(this.peek);
      if (this.at(K.CASE) || (this.at(K.BEGIN) && !beginsTransaction(this.peek))) blocks++;
      this.take();
      if (this.atModule()) return;
      if (!closes || --blocks > 0) continue;
      const next = this.at(T.Semicolon) ? 2 : 1;
      if (this.at(K.CREATE, next) && !this.peek(next + 2).key.startsWith("#") && this.startsLine(this.peek(next)))
        return;
    }
  }

  /** Whether a line here starts another module, such as `CREATE VIEW`. That cannot be part of a module's body. */
  private atModule(): boolean {
    if (!this.at(K.CREATE) && !this.at(K.ALTER)) return false;
    const kind = this.peek(this.at(K.OR, 2) ? 4 : 2).key;
    return (
      /^(proc|procedure|trigger|view|function)$/.test(kind) &&
      this.startsLine(this.peek(1)) &&
      beginsStatement(this.peek)
    );
  }

  /** CREATE SCHEMA holds the tables, views and permissions that follow it, up to a semicolon. */
  private schemaDefinition(): void {
    do this.simple(true, this.at(K.VIEW, 2) ? "view" : "");
    while (beginsSchemaElement(this.peek));
  }

  /** `(@p int)`, as Query Store puts it in front of a statement. */
  private atParameters(): boolean {
    return (
      this.at(T.LParen) &&
      this.at(T.Variable, 2) &&
      (this.at(T.Identifier, 3) || this.at(T.QuotedName, 3) || this.at(K.TIME, 3))
    );
  }

  private parenthesized(): void {
    let depth = 0;
    do {
      depth += Number(this.at(T.LParen)) - Number(this.at(T.RParen));
      this.take();
    } while (depth > 0 && !this.atBatchEnd() && !beginsStatement(this.peek));
  }

  /** Whether the `(` here starts a new statement, as in `select 1 (select 2)`, since it follows a complete value. */
  private opensStatement(): boolean {
    const { previous } = this;
    const takesQuery = /^(apply|using|offset|next|first|zone|ties)$/.test(previous.key);
    if (!T.endsValue(previous) || takesQuery || this.peek(-1).tokenType === K.TOP) return false;
    let inner = 2;
    while (inner < MAX_DEPTH && this.at(T.LParen, inner)) inner++;
    return this.at(K.SELECT, inner) && (inner === 2 || !T.is(previous, T.Name));
  }

  private startsLine({ start }: Token): boolean {
    return this.text[start - 1] === "\n";
  }

  /** Takes `ALTER TABLE name` if DROP or ALTER follows, which would otherwise seem to start a new statement. */
  private takeAlteredTable(): void {
    let after = 4;
    while (this.at(T.Dot, after)) after += this.at(T.Dot, after + 1) ? 1 : 2;
    if (this.at(K.DROP, after) || this.at(K.ALTER, after)) for (; after > 1; after--) this.take();
  }

  private simple(nested: boolean, defined: string): void {
    const { start } = this.peek(1);
    this.takeSimple(nested, defined);
    this.simples.push({ start, end: this.previous.end });
  }

  /** Takes a statement that has no others inside. The SELECT of an INSERT, or the SET of an UPDATE, is part of it. */
  private takeSimple(nested: boolean, defined: string): void {
    let verb = this.peek(1).tokenType;
    let awaited = verb === K.WITH || (verb === K.INSERT && this.peek(2).key !== "bulk") || defined === "view" ? 0 : -1;
    let awaitsSet = verb === K.UPDATE;
    let parentheses = verb === T.LParen ? 1 : 0;
    let cases = 0;
    let openedByTop = false;
    if (verb === K.ALTER && defined === "table") this.takeAlteredTable();
    for (this.take(); !this.atBatchEnd() && !this.at(T.Semicolon); this.take()) {
      const token = this.peek(1);
      const type = token.tokenType;
      const before = this.previous.tokenType;
      if (type === T.LParen) {
        const mayEnd = parentheses === 0 && awaited < 0 && defined === "" && !(before === T.RParen && openedByTop);
        if (mayEnd && (this.atParameters() || this.opensStatement())) return;
        if (parentheses === 0) openedByTop = before === K.TOP;
        parentheses++;
      } else if (type === T.RParen) parentheses = Math.max(0, parentheses - 1);
      else if (type === K.CASE) cases++;
      else if (type === K.END && cases > 0) cases--;
      else if ((type === K.ELSE || endsBlock(this.peek)) && cases === 0 && nested) return;
      else if (
        type === K.AS &&
        parentheses === 0 &&
        /^(table|external|materialized)$/.test(defined) &&
        (this.at(K.SELECT, 2) || this.at(K.WITH, 2))
      )
        awaited = 0;
      else if (type === K.VALUES && parentheses === 0) awaited = -1;
      else if (type === T.Identifier) {
        if (T.endsValue(this.previous) && this.startsLine(token) && MISTYPED_SELECT.test(token.key)) return;
      } else if (type === K.SELECT && BEFORE_QUERY.has(before)) {
        if (verb !== K.WITH) awaited = -1;
      } else if (!beginsStatement(this.peek)) continue;
      else if (
        type === K.WITH &&
        (before === K.FOR || before === T.LParen || (before === K.AS && defined !== "") || before === K.RETURN)
      ) {
        verb = K.WITH;
        awaited = parentheses;
      } else if (
        parentheses === awaited &&
        (type === K.SELECT || (verb === K.INSERT ? type === K.EXEC : verb === K.WITH && CHANGES.has(type)))
      ) {
        verb = type;
        awaited = type === K.INSERT ? 0 : -1;
        awaitsSet = type === K.UPDATE;
      } else if (before === K.THEN || (before === T.LParen && CHANGES.has(type))) awaitsSet = type === K.UPDATE;
      else if (type === K.SET && awaitsSet) awaitsSet = false;
      else if (type === K.FETCH && (before === K.ROW || before === K.ROWS)) continue;
      else if (parentheses === 0 || type === K.SELECT || this.startsLine(token)) return;
    }
  }
}

function extentOf(splitter: Splitter): Extent | undefined {
  while (splitter.at(T.Semicolon) || splitter.at(T.Go)) splitter.take();
  const first = splitter.peek(1);
  if (first.tokenType === T.End) return undefined;
  const closed = splitter.statement(0);
  const open = splitter.at(T.End);
  // A BEGIN with no END becomes a statement by itself, so that the statements after it can still be read.
  const end = closed || splitter.spanning.length > 0 ? splitter.previous.end : first.end;
  return { start: first.start, end, open: open && end !== first.end, spanning: splitter.spanning };
}

/**
 * The extent of the first statement, or undefined if the text holds only separators and comments.
 * Where more text is to come, it is "unsettled" if that might change the answer.
 */
export function firstStatement(text: string, hasMore: boolean): Extent | "unsettled" | undefined {
  // A scanner encodes all its text up front, so start with a short prefix and lengthen it only if needed.
  for (let length = 1024; !hasMore || length < text.length; length *= 4) {
    const splitter = new Splitter(text.slice(0, length));
    const extent = extentOf(splitter);
    if (length >= text.length || !splitter.scanner.nearEnd) return extent;
  }
  return "unsettled";
}

/** Where the innermost statements of some procedural code lie. */
export function simpleStatements(text: string): readonly Span[] {
  const splitter = new Splitter(text);
  while (extentOf(splitter) !== undefined);
  return splitter.simples;
}
