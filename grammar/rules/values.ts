import type { IOrAlt } from "chevrotain";
import { Fault } from "../skip.ts";
import * as T from "../tokens.ts";
import { K, type Token } from "../tokens.ts";
import type { Call, Expression, Literal, Method, Name, Path, Span, Subquery } from "../tree.ts";
import { BaseRules, NONE, type Rule } from "./base.ts";

export function isCondition({ kind }: Expression): boolean {
  return kind === "test" || kind === "and" || kind === "or" || kind === "not";
}

export function keyword({ start, end }: Span, text: string): Literal {
  return { kind: "literal", start, end, type: "keyword", text };
}

export function literal({ tokenType, start, end, text, key }: Token): Literal {
  if (tokenType === T.NumberLiteral) return { kind: "literal", start, end, type: "number", text };
  return tokenType === T.StringLiteral
    ? { kind: "literal", start, end, type: "string", text, national: key === "N'" }
    : keyword({ start, end }, key);
}

const variable = (name: Token): Expression => ({ kind: "variable", start: name.start, end: name.end, name });

function niladic(name: Token): Expression {
  return { kind: "call", start: name.start, end: name.end, path: [name], args: NONE, window: undefined };
}

const isName = T.tester(T.Name);
const isLiteral = T.tester(T.Literal);
const isArithmetic = T.tester(T.Arithmetic);
/** After a name or constant, these may make it part of something longer. */
const extendsOperand = T.tester(T.Dot, T.LParen, T.DoubleColon, K.COLLATE, K.AT, K.VALUE);

/** Scalar expressions. */
export abstract class ValueRules extends BaseRules {
  protected abstract readonly expression: Rule<Expression>;
  protected abstract readonly subquery: Rule<Subquery>;
  protected abstract readonly call: Rule<Call, [Path]>;
  protected abstract readonly argumentList: Rule<Expression[], [string]>;
  protected abstract readonly window: Rule<Expression[]>;

  /** Values and conditions share their parentheses, so one grammar reads both and each use checks which it got. */
  protected asValue(expression: Expression): Expression {
    if (isCondition(expression))
      throw new Fault(
        "syntax",
        "A condition cannot be used as a value.",
        expression.start,
        "Use CASE WHEN … THEN 1 ELSE 0 END.",
      );
    return expression;
  }

  protected asCondition(expression: Expression): Expression {
    if (this.RECORDING_PHASE || isCondition(expression)) return expression;
    return this.unexpected("", [T.Comparison]);
  }

  /** The token count of a plain operand (a constant, `a` or `t.a`), or else 0. With `alone`, no operator may follow. */
  protected plainLength(alone: boolean): number {
    if (this.RECORDING_PHASE) return 0;
    const first = this.peek(1);
    const named = isName(first);
    if (!named && !isLiteral(first)) return 0;
    const length = named && this.peek(2).tokenType === T.Dot && isName(this.peek(3)) ? 3 : 1;
    const after = this.peek(length + 1);
    return extendsOperand(after) || (alone && isArithmetic(after)) ? 0 : length;
  }

  protected takePlain(length: number): Expression {
    const first = this.peek(1);
    const last = this.peek(length);
    for (let taken = 0; taken < length; taken++) this.SKIP_TOKEN();
    return isName(first)
      ? { kind: "column", start: first.start, end: last.end, path: length === 1 ? [first] : [first, last] }
      : literal(first);
  }

  /** A short cut past three rules for the operands that most are. It takes nothing and gives undefined for any other. */
  protected plainOperand(alone: boolean): Expression | undefined {
    const length = this.plainLength(alone);
    return length === 0 ? undefined : this.takePlain(length);
  }

  protected value(index = 0): Expression {
    return this.plainOperand(true) ?? this.asValue(this.subrule(index, this.scalar));
  }

  protected condition(index = 0): Expression {
    return this.asCondition(this.subrule(index, this.expression));
  }

  /** A word that stands where a value does and names no column, such as the `day` of `datediff(day, a, b)`. */
  protected bareWord(): Expression {
    const word = this.take(T.Name);
    return keyword(word, word.key);
  }

  protected readonly scalar: Rule<Expression> = this.rule("scalar", () => {
    const first = this.plainOperand(false) ?? this.SUBRULE(this.operand);
    let operands: Expression[] | undefined;
    let operators: string[] | undefined;
    this.MANY(() => {
      operands ??= [this.asValue(first)];
      operators ??= [];
      operators.push(this.take(T.Arithmetic).text);
      operands.push(this.plainOperand(false) ?? this.asValue(this.SUBRULE1(this.operand)));
    });
    if (operands === undefined || operators === undefined) return first;
    return { kind: "arithmetic", start: first.start, end: this.end, operands, operators };
  });

  private readonly operands: IOrAlt<Expression>[] = [
    { GATE: () => this.at(K.VALUE, 2) && this.at(K.FOR, 3), ALT: () => this.SUBRULE(this.nextValue) },
    { ALT: () => this.named(this.anyPath()) },
    { ALT: () => literal(this.take(T.Literal)) },
    { GATE: () => this.opensQuery(), ALT: () => this.SUBRULE(this.subquery) },
    { ALT: () => this.SUBRULE(this.parenthesized) },
    { ALT: () => this.SUBRULE(this.signed) },
    { ALT: () => variable(this.take(T.Variable)) },
    { ALT: () => this.SUBRULE(this.caseExpression) },
    { ALT: () => this.SUBRULE1(this.call, { ARGS: [[this.oneOf(1, K.LEFT, K.RIGHT)]] }) },
    { ALT: () => niladic(this.take(T.Niladic)) },
    { ALT: () => this.SUBRULE(this.odbcEscape) },
  ];

  protected readonly operand: Rule<Expression> = this.rule("operand", () => {
    let value = this.choose(0, this.operands);
    this.MANY({
      GATE: () => !this.at(K.AT) || this.at(K.TIME, 2),
      DEF: () => {
        value = this.SUBRULE(this.suffix, { ARGS: [value] });
      },
    });
    return value;
  });

  /** A column, a function call or a static method. */
  private named(path: Path): Expression {
    const opensCall = (this.at(T.LParen) && !this.at(K.SELECT, 2)) || this.at(T.DoubleColon);
    if (!opensCall && !this.RECORDING_PHASE)
      return { kind: "column", start: (path[0] as Name).start, end: this.end, path };
    return this.OPTION(() =>
      this.choose<Expression>(2, [
        { ALT: () => this.SUBRULE(this.call, { ARGS: [path] }) },
        this.alternative(T.DoubleColon, () => this.SUBRULE(this.method, { ARGS: [undefined, path[0]?.start ?? 0] })),
      ]),
    ) as Expression;
  }

  private readonly suffix: Rule<Expression, [Expression]> = this.rule("suffix", (target: Expression) =>
    this.choose<Expression>(0, [
      this.alternative(T.Dot, () => this.SUBRULE(this.method, { ARGS: [target, target?.start] })),
      this.alternative(K.COLLATE, (name) => {
        const { end } = this.take(T.Name);
        return this.ACTION(() => ({ kind: "method", start: target.start, end, target, name, args: NONE }));
      }),
      this.alternative(K.AT, (name) => {
        this.takeAll(K.TIME, K.ZONE);
        const args = [this.nested(() => this.SUBRULE(this.operand))];
        return this.ACTION(() => ({ kind: "method", start: target.start, end: this.end, target, name, args }));
      }),
    ]),
  );

  protected readonly method: Rule<Method, [Expression | undefined, number]> = this.rule(
    "method",
    (target: Expression | undefined, start: number) => {
      const name = this.take(T.Name);
      const args = this.OPTION(() => this.SUBRULE(this.argumentList, { ARGS: [""] })) ?? NONE;
      return { kind: "method", start, end: this.end, target, name, args };
    },
  );

  private readonly parenthesized: Rule<Expression> = this.rule("parenthesized", () => {
    const { start } = this.take(T.LParen);
    const inner = this.SUBRULE(this.expression);
    const { end } = this.take(T.RParen);
    return isCondition(inner) ? inner : { kind: "parenthesized", start, end, inner };
  });

  private readonly signed: Rule<Expression> = this.rule("signed", () => {
    const { start } = this.peek(1);
    let operator = "";
    this.AT_LEAST_ONE(() => {
      operator += this.take(T.Sign).text;
    });
    const operand = this.asValue(this.SUBRULE(this.operand));
    return { kind: "unary", start, end: this.end, operator, operand };
  });

  private readonly caseExpression: Rule<Expression> = this.rule("caseExpression", () =>
    this.nested(() => {
      const { start } = this.take(K.CASE);
      const parts: Expression[] = [];
      const simple = this.OPTION(() => parts.push(this.value())) !== undefined;
      this.AT_LEAST_ONE(() => {
        this.take(K.WHEN);
        const when = this.SUBRULE(this.expression);
        parts.push(simple ? this.asValue(when) : this.asCondition(when));
        this.take(K.THEN);
        parts.push(this.value(1));
      });
      this.clause(1, K.ELSE, () => parts.push(this.value(2)));
      return { kind: "case", start, end: this.take(K.END).end, parts };
    }),
  );

  private readonly nextValue: Rule<Expression> = this.rule("nextValue", () => {
    const name = this.take(K.NEXT);
    this.takeAll(K.VALUE, K.FOR);
    const sequence = this.SUBRULE(this.path);
    const window = this.clause(0, K.OVER, () => this.SUBRULE(this.window));
    return { kind: "method", start: name.start, end: this.end, target: undefined, name, args: NONE, sequence, window };
  });

  /** `{d '2020-01-31'}` and `{fn ucase(name)}`, as ODBC drivers send them. */
  private readonly odbcEscape: Rule<Expression> = this.rule("odbcEscape", () => {
    const { start } = this.take(T.LBrace);
    const name = this.take(T.Name);
    const inner = this.nested(() =>
      this.choose<Expression>(0, [
        { GATE: () => name.key === "fn" && this.at(T.LParen, 2), ALT: () => this.SUBRULE(this.odbcFunction) },
        { ALT: () => this.value() },
      ]),
    );
    const { end } = this.take(T.RBrace);
    return name.key === "fn" && inner.kind === "method"
      ? { ...inner, start, end }
      : { kind: "method", start, end, target: undefined, name, args: [inner] };
  });

  /** An ODBC function may have a reserved name, and takes bare words as types: `convert(ra, SQL_INTEGER)`. */
  private readonly odbcFunction: Rule<Expression> = this.rule("odbcFunction", () => {
    const name = this.take(T.Anything);
    const args: Expression[] = [];
    this.take(T.LParen);
    this.MANY(() => {
      const isWord = /^sql_/.test(this.peek(1).key) && /^(convert|timestamp(add|diff))$/.test(name.key);
      this.choose<unknown>(0, [
        { GATE: () => isWord || this.at(K.FROM, 2), ALT: () => args.push(this.bareWord()) },
        { ALT: () => this.oneOf(1, T.Comma, K.FROM, K.IN) },
        { ALT: () => args.push(this.value()) },
      ]);
    });
    return { kind: "method", start: name.start, end: this.take(T.RParen).end, target: undefined, name, args };
  });
}
