import type { IOrAlt } from "chevrotain";
import * as T from "../tokens.ts";
import { K, Token } from "../tokens.ts";
import type { Expression, Name, SelectItem, Top } from "../tree.ts";
import type { Rule } from "./base.ts";
import { JoinRules } from "./joins.ts";
import { literal } from "./values.ts";

/** A string that stands where a name does, as in `ra AS 'alpha'`. */
function asName(token: Token): Name {
  if (token.tokenType !== T.StringLiteral) return token;
  return new Token(T.StringLiteral, token.start, token.end, token.text, token.text.trimEnd().toLowerCase());
}

/** TOP and the items of a select list. */
export abstract class SelectListRules extends JoinRules {
  protected readonly top: Rule<Top> = this.rule("top", () => {
    this.take(K.TOP);
    const count = this.choose<Expression>(0, [
      { ALT: () => literal(this.take(T.NumberLiteral)) },
      { GATE: () => this.opensQuery(), ALT: () => this.SUBRULE(this.subquery) },
      { ALT: () => this.inParentheses(() => this.value()) },
    ]);
    this.accept(0, K.PERCENT);
    const option = this.when(1, /^(ties|approx(imate)?)$/.test(this.peek(2).key), () => {
      this.take(K.WITH);
      return this.take(T.Name).key;
    });
    return { count, withTies: option === "ties" };
  });

  private atQualifiedStar(): boolean {
    let distance = 2;
    while (this.peek(distance).tokenType === T.Dot) {
      if (this.peek(distance + 1).tokenType === T.Star) return true;
      distance += this.peek(distance + 1).tokenType === T.Dot ? 1 : 2;
    }
    return false;
  }

  private readonly aliases: IOrAlt<Token>[] = [
    { ALT: () => this.take(T.Name) },
    { ALT: () => this.take(T.StringLiteral) },
  ];

  private readonly columnAlias: Rule<Name> = this.rule("columnAlias", () => {
    this.accept(0, K.AS);
    return asName(this.choose(0, this.aliases));
  });

  private readonly selectItems: IOrAlt<SelectItem>[] = [
    { GATE: () => this.at(T.Star) || this.atQualifiedStar(), ALT: () => this.SUBRULE(this.star) },
    {
      GATE: () => this.peek(2).tokenType === T.Equals,
      ALT: () => {
        const alias = asName(this.oneOf(1, T.Name, T.StringLiteral));
        this.take(T.Equals);
        const value = this.value();
        return { kind: "value", start: alias.start, end: this.end, value, alias, variable: undefined };
      },
    },
    {
      GATE: () => this.at(T.Assignment, 2),
      ALT: () => {
        const variable = this.take(T.Variable);
        const operator = this.take(T.Assignment).text;
        const value = this.value(1);
        return { kind: "value", start: variable.start, end: this.end, value, alias: undefined, variable, operator };
      },
    },
    {
      ALT: () => {
        const value = this.value(2);
        const alias = this.plainAlias() ?? this.when(0, this.atAlias(), () => this.SUBRULE(this.columnAlias));
        return { kind: "value", start: value.start, end: this.end, value, alias, variable: undefined };
      },
    },
  ];

  protected readonly selectItem: Rule<SelectItem> = this.rule("selectItem", () => this.choose(0, this.selectItems));

  private readonly star: Rule<SelectItem> = this.rule("star", () => {
    const { start } = this.peek(1);
    const qualifier: Name[] = [];
    this.MANY(() => {
      qualifier.push(this.take(T.Name));
      this.take(T.Dot);
      this.MANY1(() => qualifier.push(new Token(T.Identifier, this.end, this.take(T.Dot, 1).start, "", "")));
    });
    return { kind: "star", start, end: this.take(T.Star).end, qualifier };
  });
}
