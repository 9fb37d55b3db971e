import * as T from "../tokens.ts";
import { K } from "../tokens.ts";
import type { Expression, OrderBy } from "../tree.ts";
import { NONE, type Rule } from "./base.ts";
import { SelectListRules } from "./select-list.ts";

/** GROUP BY, WINDOW, ORDER BY and OFFSET. */
export abstract class OrderingRules extends SelectListRules {
  /** Every expression that is grouped by, however it is nested in ROLLUP, CUBE or GROUPING SETS. */
  protected readonly groupBy: Rule<Expression[]> = this.rule("groupBy", () => {
    this.take(K.GROUP);
    this.take(K.BY);
    this.accept(0, K.ALL);
    const values: Expression[] = [];
    this.list(() => {
      const plain = this.atGroupingSet() ? undefined : this.plainOperand(true);
      if (plain === undefined) this.SUBRULE(this.groupingElement, { ARGS: [values] });
      else values.push(plain);
      this.when(2, this.peek(3).key === "distributed_agg", () => [
        this.take(K.WITH, 1),
        this.SUBRULE(this.anyParentheses),
      ]);
    });
    this.when(1, this.at(K.CUBE, 2) || this.at(K.ROLLUP, 2), () => {
      this.take(K.WITH);
      this.oneOf(0, K.CUBE, K.ROLLUP);
    });
    return values;
  });

  /** Whether a parenthesis opens a list of grouping elements, rather than a value such as `(a + b) / 2`. */
  private atGroupingSet(): boolean {
    const type = this.peek(1).tokenType;
    if (type === K.GROUPING) return this.at(K.SETS, 2);
    if (type === K.ROLLUP || type === K.CUBE) return this.at(T.LParen, 2);
    const after = type === T.LParen ? this.input[this.peek(1).partner + 1] : undefined;
    return after !== undefined && !this.opensQuery() && !T.is(after, T.Arithmetic) && after.tokenType !== K.COLLATE;
  }

  private readonly groupingElement: Rule<void, [Expression[]]> = this.rule(
    "groupingElement",
    (values: Expression[] = []) => {
      this.choose(0, [
        {
          GATE: () => this.atGroupingSet(),
          ALT: () => {
            this.OPTION(() =>
              this.choose(1, [
                { ALT: () => this.oneOf(2, K.ROLLUP, K.CUBE) },
                { ALT: () => this.takeAll(K.GROUPING, K.SETS) },
              ]),
            );
            this.take(T.LParen);
            this.MANY_SEP({ SEP: T.Comma, DEF: () => this.SUBRULE(this.groupingElement, { ARGS: [values] }) });
            this.take(T.RParen);
          },
        },
        { ALT: () => values.push(this.value()) },
      ]);
    },
  );

  protected readonly windowClause: Rule<Expression[]> = this.rule("windowClause", () => {
    this.take(K.WINDOW);
    return this.list(() => {
      this.take(T.Name);
      this.take(K.AS);
      return this.SUBRULE(this.window);
    }).flat();
  });

  protected readonly orderBy: Rule<OrderBy> = this.rule("orderBy", () => {
    const { start } = this.take(K.ORDER);
    this.take(K.BY);
    const items = this.list(() => {
      const value = this.value();
      this.OPTION(() => this.oneOf(0, K.ASC, K.DESC));
      return value;
    });
    const itemsEnd = this.end;
    const paging = this.OPTION1(() => this.SUBRULE(this.paging)) ?? NONE;
    return { start, end: this.end, items, itemsEnd, paging };
  });

  private readonly paging: Rule<Expression[]> = this.rule("paging", () => {
    this.take(K.OFFSET);
    const counts = [this.value()];
    this.oneOf(0, K.ROW, K.ROWS);
    this.when(0, !this.at(K.FROM, 3), () => {
      this.take(K.FETCH);
      this.oneOf(1, K.FIRST, K.NEXT);
      counts.push(this.value(1));
      this.oneOf(2, K.ROW, K.ROWS);
      this.take(K.ONLY);
    });
    return counts;
  });
}
