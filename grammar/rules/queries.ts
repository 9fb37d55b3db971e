import type { IOrAlt } from "chevrotain";
import { Fault } from "../skip.ts";
import { PREFACES } from "../statement-starts.ts";
import type { QueryStatement } from "../statement-tree.ts";
import * as T from "../tokens.ts";
import { K } from "../tokens.ts";
import type {
  Branch,
  CommonTable,
  Expression,
  OrderBy,
  Query,
  Select,
  SetOperator,
  Span,
  Subquery,
  With,
} from "../tree.ts";
import { NONE, type Rule } from "./base.ts";
import { OrderingRules } from "./ordering.ts";

const FOR_KINDS = new Set(["xml", "json", "browse", "read", "update"]);

function ordered(body: Select | Query, orderBy: OrderBy): Query {
  const branches: Branch[] = [{ operator: "union all", body }];
  return { kind: "query", start: body.start, end: orderBy.end, branches, orderBy, forClause: undefined };
}

/** Queries: WITH, SELECT, set operators, and what may follow them. */
export abstract class QueryRules extends OrderingRules {
  protected readonly withClause: Rule<With> = this.rule("withClause", () => {
    const { start } = this.take(K.WITH);
    const tables: CommonTable[] = [];
    this.list(() =>
      this.choose(0, [
        {
          GATE: () => PREFACES.has(this.peek(1).key),
          ALT: () => {
            this.take(T.Name, 1);
            this.SUBRULE(this.anyParentheses);
          },
        },
        this.alternative(T.Name, (name) => {
          const columnNames = this.OPTION(() => this.SUBRULE(this.nameList));
          this.take(K.AS);
          tables.push({ name, columnNames, query: this.SUBRULE(this.subquery).query });
        }),
      ]),
    );
    return { start, end: this.end, tables };
  });

  protected readonly queryStatement: Rule<QueryStatement, [With | undefined]> = this.rule(
    "queryStatement",
    (common: With | undefined) => {
      const query = this.SUBRULE(this.query, { ARGS: [false] });
      let compute: readonly Expression[] = NONE;
      this.MANY(() => {
        compute = compute.concat(this.SUBRULE(this.compute));
      });
      const option = this.OPTION(() => this.SUBRULE(this.queryHints));
      return { kind: "query", start: (common ?? query).start, end: this.end, with: common, query, compute, option };
    },
  );

  /** A query with its own WITH, where a definition or cursor holds one. */
  protected readonly fullQuery: Rule<QueryStatement> = this.rule("fullQuery", () => {
    const common = this.OPTION(() => this.SUBRULE(this.withClause));
    return this.SUBRULE(this.queryStatement, { ARGS: [common] });
  });

  private readonly compute: Rule<Expression[]> = this.rule("compute", () => {
    this.take(K.COMPUTE);
    const values = this.list(() => this.value());
    this.clause(0, K.BY, () => this.AT_LEAST_ONE_SEP1({ SEP: T.Comma, DEF: () => values.push(this.value(1)) }));
    return values;
  });

  protected readonly queryHints: Rule<Span> = this.rule("queryHints", () => {
    const { start } = this.take(K.OPTION);
    this.SUBRULE(this.anyParentheses);
    return { start, end: this.end };
  });

  protected readonly subquery: Rule<Subquery> = this.rule("subquery", () => {
    const { start } = this.take(T.LParen);
    const query = this.SUBRULE(this.query, { ARGS: [true] });
    return { kind: "subquery", start, end: this.take(T.RParen).end, query };
  });

  private readonly bodies: IOrAlt<Select | Query>[] = [
    { ALT: () => this.SUBRULE(this.select) },
    { ALT: () => this.SUBRULE(this.subquery).query },
  ];

  private readonly query: Rule<Query, [boolean]> = this.rule("query", (inner: boolean) => {
    const { start } = this.peek(1);
    const branches: Branch[] = [];
    let operator: SetOperator = "union all";
    let body = this.choose(0, this.bodies);
    let orderBy = this.OPTION(() => this.SUBRULE(this.orderBy));
    this.MANY(() => {
      if (orderBy !== undefined && !inner && !this.RECORDING_PHASE) {
        throw new Fault("syntax", "ORDER BY must come after the last branch of a set operation.", orderBy.start);
      }
      branches.push({ operator, body: orderBy === undefined ? body : ordered(body, orderBy) });
      operator = this.SUBRULE(this.setOperator);
      body = this.choose<Select | Query>(1, [
        { ALT: () => this.SUBRULE1(this.select) },
        { ALT: () => this.SUBRULE1(this.subquery).query },
      ]);
      orderBy = this.OPTION1(() => this.SUBRULE1(this.orderBy));
    });
    // Inside parentheses, SQL Server gives the last ORDER BY to the last branch if that has a TOP.
    if (inner && orderBy !== undefined && branches.length > 0 && body.kind === "select" && body.top !== undefined) {
      body = ordered(body, orderBy);
      orderBy = undefined;
    }
    branches.push({ operator, body });
    const forClause = this.when(2, FOR_KINDS.has(this.peek(2).key), () => this.SUBRULE(this.forClause));
    return { kind: "query", start, end: this.end, branches, orderBy, forClause };
  });

  private readonly setOperator: Rule<SetOperator> = this.rule("setOperator", () =>
    this.choose<SetOperator>(0, [
      this.alternative(K.UNION, () => (this.accept(0, K.ALL) ? "union all" : "union")),
      this.alternative(K.EXCEPT, () => "except"),
      this.alternative(K.INTERSECT, () => "intersect"),
    ]),
  );

  private readonly select: Rule<Select> = this.rule("select", () => {
    const { start } = this.take(K.SELECT);
    const distinct = this.OPTION(() => this.oneOf(0, K.DISTINCT, K.ALL).tokenType === K.DISTINCT) ?? false;
    const top = this.OPTION1(() => this.SUBRULE(this.top));
    const items = this.list(() => this.SUBRULE(this.selectItem));
    const into = this.OPTION2(() => {
      const keyword = this.take(K.INTO);
      const path = this.SUBRULE(this.path);
      this.OPTION3(() => this.takeAll(K.ON, T.Name));
      return { start: keyword.start, end: this.end, path };
    });
    const from = this.OPTION4(() => this.SUBRULE(this.fromClause)) ?? NONE;
    const where = this.clause(5, K.WHERE, () => this.condition());
    const groupBy = this.OPTION6(() => this.SUBRULE(this.groupBy));
    const having = this.clause(7, K.HAVING, () => this.condition(1));
    const windows = this.OPTION8(() => this.SUBRULE(this.windowClause));
    return { kind: "select", start, end: this.end, distinct, top, items, into, from, where, groupBy, having, windows };
  });

  /** FOR XML, FOR JSON, FOR BROWSE, and a cursor's FOR READ ONLY or FOR UPDATE. */
  private readonly forClause: Rule<Query["forClause"]> = this.rule("forClause", () => {
    const { start } = this.take(K.FOR);
    const { key } = this.peek(1);
    this.choose<unknown>(0, [
      this.alternative(K.UPDATE, () =>
        this.clause(0, K.OF, () => this.AT_LEAST_ONE_SEP1({ SEP: T.Comma, DEF: () => this.SUBRULE(this.path) })),
      ),
      {
        ALT: () =>
          this.list(() => {
            this.AT_LEAST_ONE(() => this.take(T.Name));
            this.when(1, !this.opensQuery(), () => this.SUBRULE(this.anyParentheses));
          }),
      },
    ]);
    return { start, end: this.end, document: key === "xml" || key === "json" };
  });
}
