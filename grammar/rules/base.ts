import {
  EmbeddedActionsParser,
  type IOrAlt,
  type IParserConfig,
  type IParserErrorMessageProvider,
  type IToken,
  type ParserMethod,
  type TokenType,
} from "chevrotain";
import { MAX_DEPTH } from "../limits.ts";
import type { Peeking } from "../lookahead.ts";
import { Fault } from "../skip.ts";
import { describeExpected, syntaxFault } from "../syntax-errors.ts";
import * as T from "../tokens.ts";
import { K, Token } from "../tokens.ts";
import type { Name, Path } from "../tree.ts";

export type Rule<Result, Args extends unknown[] = []> = ParserMethod<Args, Result>;

export const NONE: readonly never[] = [];

const AFTER_INNER_QUERY = new Set([K.UNION, K.EXCEPT, K.INTERSECT, K.ORDER, T.RParen]);
const TYPE_WORDS = new Set(["precision", "varying", "char", "character"]);

function fail(found: IToken, previous: IToken | undefined, expected: readonly TokenType[]): never {
  const description = expected.length === 0 || expected[0] === T.End ? undefined : describeExpected("", expected);
  throw syntaxFault(found as Token, previous as Token | undefined, description);
}

/** There is no error recovery, so the first error is thrown from where its message would be built. */
const throwingErrors: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ actual, previous, expected }) => fail(actual, previous, [expected]),
  buildNotAllInputParsedMessage: ({ firstRedundant }) => fail(firstRedundant, undefined, []),
  buildNoViableAltMessage: ({ actual, previous }) => fail(actual[0] as IToken, previous, []),
  buildEarlyExitMessage: ({ actual, previous }) => fail(actual[0] as IToken, previous, []),
};

export function tooDeep(offset: number): Fault {
  return new Fault("limit", `The entry is nested deeper than ${MAX_DEPTH} levels.`, offset);
}

const emptyPart = ({ start }: Token): Name => new Token(T.Identifier, start, start, "", "");

/** The name in each item of a list: `a, t.b desc, c decimal(9, 2)` gives a, b and c. */
export function listedNames(tokens: readonly Token[]): Name[] {
  const names: Name[] = [];
  let depth = 0;
  for (const [at, token] of tokens.entries()) {
    depth += Number(token.tokenType === T.LParen) - Number(token.tokenType === T.RParen);
    const before = tokens[at - 1]?.tokenType ?? T.Comma;
    if (depth > 0 || !T.is(token, T.Name)) continue;
    if (before === T.Comma) names.push(token);
    else if (before === T.Dot && names.length > 0) names[names.length - 1] = token;
  }
  return names;
}

/**
 * Names, types and the helpers of all rules. Each file of rules extends the one before it.
 * Chevrotain runs every rule once on placeholders to record the grammar, so code that looks
 * inside a subrule's result goes in ACTION.
 */
export abstract class BaseRules extends EmbeddedActionsParser implements Peeking {
  private depth = 0;

  constructor(config: IParserConfig) {
    super(T.vocabulary, { ...config, maxLookahead: 1, errorMessageProvider: throwingErrors });
  }

  load(tokens: Token[]): void {
    this.input = tokens;
    this.depth = 0;
  }

  /** The tokens end with an End token of their own, so they need no padding. */
  protected onBeforeParse(): void {}

  /** The entry rule takes the End token itself. Chevrotain's check for leftovers would replace a thrown fault. */
  protected onAfterParse(): void {}

  peek(distance: number): Token {
    return this.LA(distance) as Token;
  }

  unexpected(rule: string, expected: readonly TokenType[]): never {
    throw syntaxFault(this.peek(1), this.peek(0), describeExpected(rule, expected));
  }

  /** Chevrotain's RULE, typed by the field that it is assigned to. */
  protected rule<Result, Args extends unknown[]>(
    name: string,
    body: NoInfer<(...args: Args) => Result>,
  ): Rule<Result, Args> {
    return this.RULE(name, body);
  }

  /** Chevrotain's OR, with a typed result. Rules on the hot path keep their alternatives in a field. */
  protected choose<Result = unknown>(index: number, alternatives: IOrAlt<Result>[]): Result {
    return this.or(index, alternatives);
  }

  /** Whether a token ahead has a type. Distance 1 is the next token, and 0 the one just consumed. */
  protected at(type: TokenType, distance = 1): boolean {
    return T.is(this.peek(distance), type);
  }

  // These helpers describe themselves to Chevrotain while it records, and take the direct way when parsing.

  /** Takes the next token if it is of a type. */
  private skip(type: TokenType): Token | undefined {
    const token = this.peek(1);
    if (this.RECORDING_PHASE || !T.is(token, type)) return undefined;
    this.SKIP_TOKEN();
    return token;
  }

  protected take(type: TokenType, index = 0): Token {
    return this.skip(type) ?? (this.consume(index, type) as Token);
  }

  /** An option that is tried only if a condition holds. */
  protected when<Result>(index: number, condition: boolean, parse: () => Result): Result | undefined {
    return condition || this.RECORDING_PHASE ? this.option(index, parse) : undefined;
  }

  /** Takes a token if it is next. `index` numbers both the option and the token within the rule. */
  protected accept(index: number, type: TokenType): boolean {
    return (this.RECORDING_PHASE ? this.option(index, () => this.consume(index, type)) : this.skip(type)) !== undefined;
  }

  /** An optional clause that a token introduces, such as `WHERE a = 1`. `index` is as for `accept`. */
  protected clause<Result>(index: number, type: TokenType, parse: () => Result): Result | undefined {
    if (this.RECORDING_PHASE) return this.option(index, () => this.take(type, index) && parse());
    return this.skip(type) && parse();
  }

  /** An alternative that a token introduces, for `choose`. */
  protected alternative<Result>(type: TokenType, parse: (first: Token) => Result): IOrAlt<Result> {
    return { ALT: () => parse(this.take(type)) };
  }

  /** Takes a fixed phrase, such as `WITH CHECK OPTION`. */
  protected takeAll(...types: TokenType[]): void {
    for (const type of types) this.take(type);
  }

  protected inParentheses<Result>(parse: () => Result): Result {
    this.take(T.LParen);
    const result = parse();
    this.take(T.RParen);
    return result;
  }

  /** Takes one of several tokens. */
  protected oneOf(index: number, ...types: TokenType[]): Token {
    return this.choose(
      index,
      types.map((type) => ({ ALT: () => this.take(type, index) })),
    );
  }

  /** One or more of something, with commas between. A rule can hold one such list. */
  protected list<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    if (this.RECORDING_PHASE) this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => items.push(item()) });
    else {
      do items.push(item());
      while (this.skip(T.Comma));
    }
    return items;
  }

  /** How far ahead a token is. */
  protected distanceTo(token: IToken): number {
    let distance = 1;
    while (this.peek(distance) !== token) distance++;
    return distance;
  }

  /** The tokens from one that was taken up to here. */
  protected takenSince(first: Token): Token[] {
    if (this.RECORDING_PHASE) return [];
    let distance = 0;
    while (this.peek(distance).start > first.start) distance--;
    return Array.from({ length: 1 - distance }, (_, at) => this.peek(distance + at));
  }

  /** Where the last token taken ends. */
  protected get end(): number {
    return this.peek(0).end;
  }

  /** Counts nesting that has no parentheses, which are counted before parsing begins. */
  protected nested<Result>(parse: () => Result): Result {
    if (++this.depth > MAX_DEPTH) throw tooDeep(this.peek(1).start);
    const result = parse();
    this.depth--;
    return result;
  }

  /** Whether the next parenthesis holds a query, as in `((select 1) union …)`, or a value, as in `((select 1) + 2)`. */
  protected opensQuery(distance = 1): boolean {
    if (!this.at(T.LParen, distance)) return false;
    let inner = distance + 1;
    for (; this.at(T.LParen, inner); inner++) {
      const after = this.input[this.peek(inner).partner + 1];
      if (after === undefined || !AFTER_INNER_QUERY.has(after.tokenType)) return false;
    }
    return this.at(K.SELECT, inner);
  }

  protected readonly path: Rule<Path> = this.rule("path", () => {
    const parts: Name[] = [];
    this.when(0, this.at(T.Dot), () => this.AT_LEAST_ONE(() => parts.push(emptyPart(this.take(T.Dot, 2)))));
    parts.push(this.take(T.Name));
    this.MANY(() => {
      this.take(T.Dot);
      this.MANY1(() => parts.push(emptyPart(this.take(T.Dot, 1))));
      parts.push(this.take(T.Name, 1));
    });
    return parts;
  });

  /** A path, with a short cut past the rule for one of a single name. */
  protected anyPath(): Path {
    const name = this.peek(2).tokenType === T.Dot ? undefined : this.skip(T.Name);
    return name === undefined ? this.SUBRULE(this.path) : [name];
  }

  /** A short cut for an alias that is no keyword and no label. It takes nothing and gives undefined for any other. */
  protected plainAlias(): Name | undefined {
    const distance = this.peek(1).tokenType === K.AS ? 2 : 1;
    if (this.peek(distance).tokenType !== T.Identifier || this.peek(2).tokenType === T.Colon) return undefined;
    this.skip(K.AS);
    return this.skip(T.Identifier);
  }

  /** A table's name, or a table variable. */
  protected readonly tableName: Rule<Path> = this.rule("tableName", () =>
    this.choose(0, [{ ALT: () => this.SUBRULE(this.path) }, { ALT: () => [this.take(T.Variable)] }]),
  );

  protected readonly nameList: Rule<Name[]> = this.rule("nameList", () =>
    this.inParentheses(() => this.list(() => this.take(T.Name))),
  );

  /** A type in lower case and without spaces in its size, such as `decimal(9,4)`. */
  protected readonly dataType: Rule<string> = this.rule("dataType", () => {
    const path = this.SUBRULE(this.path);
    let type = this.ACTION(() => path.map((part) => part.key).join("."));
    this.MANY({
      GATE: () => TYPE_WORDS.has(this.peek(1).key),
      DEF: () => {
        type += ` ${this.take(T.Name).key}`;
      },
    });
    const size = this.when(0, !this.opensQuery(), () => this.SUBRULE(this.anyParentheses));
    return this.ACTION(() => (size === undefined ? type : `${type}(${size.map((token) => token.key).join("")})`));
  });

  /** Parentheses whose content has no bearing on columns: hints, sizes and options. */
  protected readonly anyParentheses: Rule<Token[]> = this.rule("anyParentheses", () => {
    const closer = this.input[this.take(T.LParen).partner];
    const inside: Token[] = [];
    this.MANY({
      GATE: () => this.peek(1) !== closer && (closer !== undefined || !this.at(T.Semicolon)),
      DEF: () => inside.push(this.oneOf(0, T.Anything, T.Semicolon)),
    });
    this.take(T.RParen);
    return inside;
  });
}
