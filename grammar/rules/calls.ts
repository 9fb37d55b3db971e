import { words } from "../text.ts";
import * as T from "../tokens.ts";
import { K } from "../tokens.ts";
import type { Call, Expression, Name, OrderBy, Path } from "../tree.ts";
import type { Rule } from "./base.ts";
import { keyword, ValueRules } from "./values.ts";

const TYPE_FIRST = new Set(["convert", "try_convert", "identity"]);
const TYPE_LAST = new Set(["cast", "try_cast", "parse", "try_parse"]);
const DATE_PART_FIRST = words("dateadd datediff datediff_big datename datepart datetrunc date_bucket");
const TRIM_SIDES = new Set(["leading", "trailing", "both"]);
const FULL_TEXT = new Set(["contains", "freetext", "containstable", "freetexttable"]);
/** The functions whose arguments are not all plain values, besides the JSON ones. */
const SPECIAL_FORMS = new Set([...TYPE_FIRST, ...TYPE_LAST, ...DATE_PART_FIRST, ...FULL_TEXT, "iif", "trim", "isjson"]);

/** Function calls and windows. */
export abstract class CallRules extends ValueRules {
  protected abstract readonly orderBy: Rule<OrderBy>;

  protected readonly call: Rule<Call, [Path]> = this.rule("call", (path: Path) => {
    // Chevrotain first runs each rule with no arguments, to record the grammar.
    const name = path?.length === 1 ? (path[0] as Name).key : "";
    const args = this.SUBRULE(this.argumentList, { ARGS: [name] });
    this.when(0, this.at(K.NULLS, 2), () => {
      this.oneOf(0, K.IGNORE, K.RESPECT);
      this.take(K.NULLS);
    });
    const within = this.when(1, this.at(K.GROUP, 2), () => {
      this.takeAll(K.WITHIN, K.GROUP);
      return this.choose<Expression[] | undefined>(2, [
        { GATE: () => this.peek(2).key === "graph", ALT: () => void this.SUBRULE(this.anyParentheses) },
        { ALT: () => this.SUBRULE(this.window) },
      ]);
    });
    const over = this.clause(2, K.OVER, () =>
      this.choose<Expression[]>(1, [{ ALT: () => this.SUBRULE1(this.window) }, this.alternative(T.Name, () => [])]),
    );
    const window = within && over ? this.ACTION(() => [...within, ...over]) : (within ?? over);
    return { kind: "call", start: path?.[0]?.start ?? 0, end: this.end, path, args, window };
  });

  /** The arguments of any function. `name` says which special forms the function allows. */
  protected readonly argumentList: Rule<Expression[], [string]> = this.rule("argumentList", (name = "") => {
    const args: Expression[] = [];
    this.take(T.LParen);
    this.OPTION(() => this.oneOf(0, K.DISTINCT, K.ALL));
    const special = SPECIAL_FORMS.has(name) || name.startsWith("json_");
    // The argument rule covers plain ones too, but is slower, as it tests for every special form first.
    const plain = (): unknown => args.push(this.at(T.Star) ? keyword(this.take(T.Star), "*") : this.value());
    const onlyOptions =
      name.startsWith("json_") && (this.at(K.ON, 2) || (this.peek(1).key === "returning" && this.at(T.Name, 2)));
    this.when(2, !onlyOptions, () =>
      this.list(
        special || this.RECORDING_PHASE ? (): unknown => this.SUBRULE(this.argument, { ARGS: [name, args] }) : plain,
      ),
    );
    this.when(1, name.startsWith("json_"), () => this.SUBRULE(this.jsonOptions, { ARGS: [args] }));
    // AI_GENERATE_EMBEDDINGS(text USE MODEL m PARAMETERS p)
    this.when(3, this.peek(1).key === "use", () => {
      this.takeAll(T.Command, T.Name);
      this.SUBRULE(this.path);
      this.clause(4, T.Name, () => args.push(this.value(1)));
    });
    this.take(T.RParen);
    return args;
  });

  private readonly argument: Rule<void, [string, Expression[]]> = this.rule(
    "argument",
    (name = "", args: Expression[] = []) => {
      const first = args.length === 0;
      this.choose(0, [
        { ALT: () => args.push(keyword(this.take(T.Star), "*")) },
        { GATE: () => first && TYPE_FIRST.has(name), ALT: () => args.push(this.typeArgument(0)) },
        { GATE: () => (first ? DATE_PART_FIRST.has(name) : name === "isjson"), ALT: () => args.push(this.bareWord()) },
        { GATE: () => first && name === "iif", ALT: () => args.push(this.condition()) },
        {
          GATE: () => FULL_TEXT.has(name) && args.length < (name.endsWith("table") ? 2 : 1) && this.at(T.LParen),
          ALT: () => this.inParentheses(() => this.list(() => this.SUBRULE(this.argument, { ARGS: [name, args] }))),
        },
        {
          GATE: () => FULL_TEXT.has(name) && this.at(T.Dot, 2) && this.at(T.Star, 3),
          ALT: () => {
            const table = this.take(T.Name, 2);
            this.take(T.Dot);
            args.push({ ...keyword({ start: table.start, end: this.take(T.Star, 1).end }, "*"), qualifier: [table] });
          },
        },
        { GATE: () => name === "trim", ALT: () => this.SUBRULE(this.trimmed, { ARGS: [args] }) },
        {
          ALT: () => {
            this.when(0, FULL_TEXT.has(name) && this.peek(1).key === "language", () => this.take(T.Name, 1));
            args.push(this.value());
          },
        },
      ]);
      if (TYPE_LAST.has(name) && !this.at(K.AS)) this.unexpected("", [K.AS]);
      this.when(1, TYPE_LAST.has(name), () => {
        this.take(K.AS);
        args.push(this.typeArgument(1));
        this.clause(2, K.USING, () => args.push(this.value(1)));
      });
      this.when(3, name.startsWith("json_"), () => {
        this.take(T.Colon);
        args.push(this.value(2));
      });
    },
  );

  private typeArgument(index: number): Expression {
    const { start } = this.peek(1);
    const type = this.subrule(index, this.dataType);
    return keyword({ start, end: this.end }, type);
  }

  private readonly trimmed: Rule<void, [Expression[]]> = this.rule("trimmed", (args: Expression[] = []) => {
    this.when(0, TRIM_SIDES.has(this.peek(1).key) && !this.at(T.RParen, 2), () => this.take(T.Name));
    this.choose<unknown>(0, [
      { ALT: () => args.push(this.value()) },
      {
        GATE: () => this.at(T.Name, 0),
        ALT: () => {
          this.take(K.FROM, 1);
          args.push(this.value(2));
        },
      },
    ]);
    this.clause(2, K.FROM, () => args.push(this.value(1)));
  });

  /** `ORDER BY …`, `NULL ON NULL`, `RETURNING json` and the like. */
  private readonly jsonOptions: Rule<void, [Expression[]]> = this.rule("jsonOptions", (args: Expression[] = []) => {
    this.AT_LEAST_ONE(() =>
      this.choose(0, [
        {
          ALT: () => {
            const { items } = this.SUBRULE(this.orderBy);
            this.ACTION(() => {
              for (const item of items) args.push(item);
            });
          },
        },
        { ALT: () => this.SUBRULE(this.dataType) },
        { ALT: () => this.oneOf(1, K.NULL, K.ON, K.WITH) },
      ]),
    );
  });

  /** The parentheses of OVER, WINDOW or WITHIN GROUP: what they partition and order by. */
  protected readonly window: Rule<Expression[]> = this.rule("window", () => {
    this.take(T.LParen);
    this.when(0, !this.at(K.PARTITION) && !this.at(K.ROWS) && !this.at(K.RANGE), () => this.take(T.Name));
    const partition = this.clause(1, K.PARTITION, () => {
      this.take(K.BY);
      return this.list(() => this.value());
    });
    const order = this.OPTION2(() => this.SUBRULE(this.orderBy));
    this.OPTION3(() => {
      this.oneOf(0, K.ROWS, K.RANGE);
      this.choose(1, [
        this.alternative(K.BETWEEN, () => {
          this.SUBRULE(this.frameBound);
          this.take(K.AND);
          this.SUBRULE1(this.frameBound);
        }),
        { ALT: () => this.SUBRULE2(this.frameBound) },
      ]);
    });
    this.take(T.RParen);
    return this.ACTION(() => [...(partition ?? []), ...(order?.items ?? [])]);
  });

  private readonly frameBound: Rule<void> = this.rule("frameBound", () => {
    this.choose(0, [
      { ALT: () => this.takeAll(K.CURRENT, K.ROW) },
      {
        ALT: () => {
          this.oneOf(1, K.UNBOUNDED, T.NumberLiteral);
          this.oneOf(2, K.PRECEDING, K.FOLLOWING);
        },
      },
    ]);
  });
}
