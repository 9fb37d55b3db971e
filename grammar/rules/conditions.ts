import type { IOrAlt } from "chevrotain";
import * as T from "../tokens.ts";
import { K } from "../tokens.ts";
import type { Expression, Test, TestOperator } from "../tree.ts";
import { NONE, type Rule } from "./base.ts";
import { CallRules } from "./calls.ts";

/** A test without its left side. */
type Tail = Pick<Test, "operator" | "negated" | "right" | "quantifier">;

const SPELLINGS = new Map<string, TestOperator>([
  ["!=", "<>"],
  ["!<", ">="],
  ["!>", "<="],
  ["*=", "="],
  ["=*", "="],
]);

const operatorOf = ({ text }: T.Token): TestOperator => SPELLINGS.get(text) ?? (text as TestOperator);

const isComparison = T.tester(T.Comparison);
const isQuantifier = T.tester(K.ANY, K.ALL);

function tail(
  operator: TestOperator,
  negated: boolean,
  right: readonly Expression[],
  quantifier?: "any" | "all",
): Tail {
  return { operator, negated, right, quantifier };
}

function testOf(start: number, end: number, left: Expression | undefined, rest: Tail): Test {
  const { operator, negated, right, quantifier } = rest;
  return { kind: "test", start, end, operator, negated, left, right, quantifier };
}

/** The caller gives the span, because an operand's own span leaves out its parentheses. */
function connect(kind: "and" | "or", operands: Expression[], start: number, end: number): Expression {
  return operands.length === 1 ? (operands[0] as Expression) : { kind, start, end, operands };
}

/** These look like calls, but are conditions. */
const CALLED_TESTS = new Set(["contains", "freetext", "regexp_like", "update", "tsequal"]);

function calledTest(value: Expression): Expression {
  if (value.kind !== "call" || value.path.length > 1) return value;
  if (!CALLED_TESTS.has(value.path[0]?.key ?? "")) return value;
  const [left, ...right] = value.args;
  const operator = value.path[0]?.key === "update" ? "update" : "contains";
  return testOf(value.start, value.end, left, tail(operator, false, right));
}

/** Search conditions. */
export abstract class ConditionRules extends CallRules {
  protected readonly expression: Rule<Expression> = this.rule("expression", () => {
    const { start } = this.peek(1);
    let conjunctsStart = start;
    let last = this.plainTest() ?? this.SUBRULE(this.predicate);
    let alternatives: Expression[] | undefined;
    let conjuncts: Expression[] | undefined;
    this.MANY(() => {
      conjuncts ??= [this.asCondition(last)];
      if (this.take(T.Connective).tokenType === K.OR) {
        alternatives ??= [];
        alternatives.push(connect("and", conjuncts, conjunctsStart, this.peek(-1).end));
        conjunctsStart = this.peek(1).start;
        conjuncts = [];
      }
      last = this.plainTest() ?? this.asCondition(this.SUBRULE1(this.predicate));
      conjuncts.push(last);
    });
    if (conjuncts === undefined) return last;
    if (alternatives === undefined) return connect("and", conjuncts, start, this.end);
    alternatives.push(connect("and", conjuncts, conjunctsStart, this.end));
    return connect("or", alternatives, start, this.end);
  });

  private readonly predicates: IOrAlt<Expression>[] = [
    { GATE: () => this.peek(1).key === "match" && this.at(T.LParen, 2), ALT: () => this.SUBRULE(this.graphMatch) },
    { ALT: () => this.tested(this.plainOperand(true) ?? this.SUBRULE(this.scalar)) },
    { ALT: () => this.SUBRULE(this.negation) },
    { ALT: () => calledTest(this.SUBRULE(this.call, { ARGS: [[this.take(K.UPDATE)]] })) },
    this.alternative(K.EXISTS, ({ start }) => {
      const right = [this.SUBRULE(this.subquery)];
      return testOf(start, this.end, undefined, tail("exists", false, right, "any"));
    }),
  ];

  private readonly predicate: Rule<Expression> = this.rule("predicate", () => this.choose(0, this.predicates));

  /** A graph pattern names tables and no column, so it is a condition with nothing in it. */
  private readonly graphMatch: Rule<Expression> = this.rule("graphMatch", () => {
    const { start } = this.take(T.Name);
    this.SUBRULE(this.anyParentheses);
    return { kind: "and", start, end: this.end, operands: NONE };
  });

  private readonly negation: Rule<Expression> = this.rule("negation", () => {
    const { start } = this.peek(1);
    let negated = false;
    this.AT_LEAST_ONE(() => {
      this.take(K.NOT);
      negated = !negated;
    });
    const operand = this.asCondition(this.SUBRULE(this.predicate));
    return negated ? { kind: "not", start, end: this.end, operand } : operand;
  });

  private readonly tails: IOrAlt<Tail>[] = [
    { ALT: () => this.SUBRULE(this.comparison) },
    { ALT: () => this.SUBRULE(this.membership) },
    { ALT: () => this.SUBRULE(this.isTest) },
  ];
  private readonly anyTail = (): Tail => this.choose(1, this.tails);

  private tested(left: Expression): Expression {
    const found = this.OPTION(this.anyTail);
    return found === undefined ? calledTest(left) : this.test(left, found);
  }

  /** A short cut past two rules for the tests that most are: a plain operand, and then a comparison or BETWEEN. */
  private plainTest(): Expression | undefined {
    const length = this.plainLength(true);
    if (length === 0) return undefined;
    const after = this.peek(length + 1);
    if (after.tokenType === K.BETWEEN) return this.test(this.takePlain(length), this.between());
    if (!isComparison(after) || isQuantifier(this.peek(length + 2))) return undefined;
    const left = this.takePlain(length);
    return this.test(left, tail(operatorOf(this.take(T.Comparison)), false, [this.value()]));
  }

  private test(left: Expression, rest: Tail): Expression {
    return testOf(left.start, this.end, this.asValue(left), rest);
  }

  private readonly quantifier = (): "any" | "all" => (this.oneOf(0, K.ANY, K.ALL).tokenType === K.ALL ? "all" : "any");

  private readonly comparison: Rule<Tail> = this.rule("comparison", () => {
    const operator = operatorOf(this.take(T.Comparison));
    const quantifier = this.OPTION(this.quantifier);
    if (quantifier !== undefined) this.ACTION(() => this.opensQuery() || this.unexpected("", [T.LParen]));
    return tail(operator, false, [this.value()], quantifier);
  });

  private between(): Tail {
    this.take(K.BETWEEN);
    const low = this.value();
    this.take(K.AND);
    return tail("between", false, [low, this.value(1)]);
  }

  private readonly memberships: IOrAlt<Tail>[] = [
    { ALT: () => this.between() },
    this.alternative(K.IN, () =>
      this.choose(1, [
        { GATE: () => this.opensQuery(), ALT: () => tail("in", false, [this.SUBRULE(this.subquery)], "any") },
        { ALT: () => tail("in", false, this.SUBRULE(this.valueList)) },
      ]),
    ),
    this.alternative(K.LIKE, () => {
      const right = [this.value(2)];
      this.clause(1, K.ESCAPE, () => right.push(this.value(3)));
      this.when(2, this.at(K.ESCAPE, 2), () => {
        this.take(T.LBrace);
        this.take(K.ESCAPE);
        right.push(this.value(4));
        this.take(T.RBrace);
      });
      return tail("like", false, right);
    }),
  ];

  private readonly membership: Rule<Tail> = this.rule("membership", () => {
    const negated = this.accept(0, K.NOT);
    const found = this.choose(0, this.memberships);
    return negated ? tail(found.operator, true, found.right, found.quantifier) : found;
  });

  private readonly isTest: Rule<Tail> = this.rule("isTest", () => {
    this.take(K.IS);
    const negated = this.accept(0, K.NOT);
    return this.choose(0, [
      this.alternative(K.NULL, () => tail("is null", negated, NONE)),
      this.alternative(K.DISTINCT, () => {
        this.take(K.FROM);
        const quantifier = this.OPTION1(() => (this.oneOf(1, K.ANY, K.ALL).tokenType === K.ALL ? "all" : "any"));
        return tail("is distinct from", negated, [this.value()], quantifier);
      }),
    ]);
  });

  protected readonly valueList: Rule<Expression[]> = this.rule("valueList", () =>
    this.inParentheses(() => this.list(() => this.value())),
  );
}
