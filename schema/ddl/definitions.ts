import { literalPieces, sqlArgument } from "../../analysis/binder/dynamic-sql.ts";
import { type Parsed, parse } from "../../grammar/parse.ts";
import { Scanner } from "../../grammar/scanner.ts";
import { locate, toFault } from "../../grammar/skip.ts";
import type { Statement } from "../../grammar/statement-tree.ts";
import { shorten } from "../../grammar/text.ts";
import { End, K, StringLiteral, type Token } from "../../grammar/tokens.ts";

/** One statement of a schema script. */
export interface ScriptStatement {
  readonly file: string;
  readonly line: number;
  readonly sql: string;
  /** Set where the statement is too long to have been kept whole. */
  readonly truncated: boolean;
}

export interface Definition<Kind extends Statement = Statement> {
  readonly statement: Kind;
  /** Without its tokens, which would take many times the memory of the script. */
  readonly parsed: Parsed;
  readonly place: string;
  /** Whether only the head of the function could be parsed. */
  readonly headOnly: boolean;
}

const DEFINED = new Set(["table", "view", "function", "synonym", "type"]);

/** The heads, such as `CREATE VIEW v`, of the definitions in text that does not parse, and where a function's body starts. */
function scanHeads(sql: string): { heads: string[]; bodyStart: number | undefined } {
  const scanner = new Scanner(sql, true);
  const heads: string[] = [];
  let bodyStart: number | undefined;
  let previous: Token | undefined;
  for (let token = scanner.next(); token.tokenType !== End; previous = token, token = scanner.next()) {
    if (previous?.tokenType === K.CREATE || previous?.tokenType === K.ALTER) {
      if (/^(proc|procedure|trigger)$/.test(token.key)) break;
      const name = /^\s*((?:\[[^\]]*\]|"[^"]*"|[^\s(;])*)/.exec(sql.slice(token.end, token.end + 400))?.[1] ?? "";
      if (DEFINED.has(token.key) && !name.startsWith("#"))
        heads.push(`${previous.key.toUpperCase()} ${token.key.toUpperCase()} ${shorten(name, 100)}`);
    } else if (token.tokenType === StringLiteral && /^\s*create\s/i.test(token.text))
      heads.push(...scanHeads(token.text).heads);
    else if (token.tokenType === K.BEGIN && heads[0]?.includes(" FUNCTION ")) bodyStart ??= token.start;
  }
  return { heads, bodyStart };
}

/** Finds the definitions in scripts, inside IF and dynamic SQL too, as Management Studio writes them. */
export class DefinitionFinder {
  readonly definitions: Definition[] = [];
  private readonly warn: (warning: string) => void;
  private quotedIdentifier = true;
  private file: string | undefined;

  constructor(warn: (warning: string) => void) {
    this.warn = warn;
  }

  add({ file, line, sql, truncated }: ScriptStatement): void {
    if (file !== this.file) this.quotedIdentifier = true;
    this.file = file;
    if (!truncated) this.read(sql, file, line);
    else
      for (const head of scanHeads(sql).heads)
        this.warn(`${file}, line ${line}: ${head} is left out. It is longer than 1 MB.`);
  }

  private read(sql: string, file: string, line: number): void {
    if (!/create|alter|quoted_identifier/i.test(sql)) return;
    try {
      const parsed = parse(sql, this.quotedIdentifier);
      this.quotedIdentifier = parsed.quotedIdentifier;
      this.collect(parsed, parsed.statements, file, line, false);
    } catch (thrown) {
      const fault = toFault(thrown);
      const { heads, bodyStart } = scanHeads(sql);
      const place = `${file}, line ${line + locate(sql, fault.offset).line - 1}`;
      const kept = bodyStart !== undefined && this.readHead(`${sql.slice(0, bodyStart)} begin end`, file, line);
      for (const head of heads)
        this.warn(`${place}: ${kept ? `the body of ${head}` : head} is left out. ${fault.message}`);
    }
  }

  /** A function whose body is unreadable can still be called. */
  private readHead(sql: string, file: string, line: number): boolean {
    try {
      const parsed = parse(sql, this.quotedIdentifier);
      this.collect(parsed, parsed.statements, file, line, true);
      return true;
    } catch (thrown) {
      toFault(thrown);
      return false;
    }
  }

  private collect(
    parsed: Parsed,
    statements: readonly Statement[],
    file: string,
    firstLine: number,
    headOnly: boolean,
  ): void {
    for (const statement of statements) {
      const line = firstLine + locate(parsed.sql, statement.start).line - 1;
      if (statement.kind === "block" || statement.kind === "branch")
        this.collect(parsed, statement.body, file, firstLine, headOnly);
      else if (statement.kind === "execute") {
        const argument = sqlArgument(statement);
        const pieces = argument === undefined ? undefined : literalPieces(argument);
        if (pieces !== undefined) this.read(pieces.map(({ text }) => text).join(""), file, line);
        else if (argument !== undefined) {
          for (const head of scanHeads(parsed.sql.slice(statement.start, statement.end)).heads)
            this.warn(`${file}, line ${line}: ${head} is left out. Its text is built at run time.`);
        }
      } else if ("path" in statement)
        this.definitions.push({
          statement,
          parsed: { ...parsed, tokens: [] },
          place: `${file}, line ${line}`,
          headOnly,
        });
    }
  }
}
