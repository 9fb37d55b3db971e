import type { IOrAlt } from "chevrotain";
import * as T from "../tokens.ts";
import { K, type Token } from "../tokens.ts";
import type { ColumnReference, JoinStep, TableSource } from "../tree.ts";
import type { Rule } from "./base.ts";
import { SourceRules } from "./sources.ts";

/** The FROM clause: sources with their joins, APPLY, PIVOT and UNPIVOT. */
export abstract class JoinRules extends SourceRules {
  protected readonly fromClause: Rule<TableSource[]> = this.rule("fromClause", () => {
    this.take(K.FROM);
    return this.list(() => this.SUBRULE(this.tableSource));
  });

  protected readonly tableSource: Rule<TableSource> = this.rule("tableSource", () => {
    const first = this.SUBRULE(this.tablePrimary);
    const steps: JoinStep[] = [];
    this.MANY(() => steps.push(this.SUBRULE(this.joinStep)));
    return steps.length === 0 ? first : { kind: "joined", start: first.start, end: this.end, first, steps };
  });

  private readonly joinSteps: IOrAlt<JoinStep>[] = [
    { ALT: () => this.SUBRULE(this.qualifiedJoin) },
    {
      ALT: () => {
        const cross = this.oneOf(1, K.CROSS, K.OUTER).tokenType === K.CROSS;
        const { tokenType } = this.choose<Token>(2, [
          { GATE: () => cross, ALT: () => this.take(K.JOIN) },
          { ALT: () => this.take(K.APPLY) },
        ]);
        const kind = tokenType === K.JOIN ? "join" : "apply";
        return { kind, source: this.SUBRULE(this.tablePrimary), on: undefined, isOuter: !cross };
      },
    },
    { ALT: () => this.SUBRULE(this.pivot) },
    { ALT: () => this.SUBRULE(this.unpivot) },
  ];

  private readonly joinStep: Rule<JoinStep> = this.rule("joinStep", () => this.choose(0, this.joinSteps));

  private readonly qualifiedJoin: Rule<JoinStep> = this.rule("qualifiedJoin", () => {
    const isOuter = this.at(K.LEFT) || this.at(K.RIGHT) || this.at(K.FULL);
    this.OPTION(() => {
      this.choose(0, [
        { ALT: () => this.take(K.INNER) },
        {
          ALT: () => {
            this.oneOf(1, K.LEFT, K.RIGHT, K.FULL);
            this.accept(1, K.OUTER);
          },
        },
      ]);
      this.OPTION2(() => this.oneOf(2, K.LOOP, K.HASH, K.MERGE, K.REMOTE));
    });
    this.take(K.JOIN);
    // The right side may be a join itself: `a JOIN b JOIN c ON … ON …`.
    const source = this.nested(() => this.SUBRULE(this.tableSource));
    this.take(K.ON);
    return { kind: "join", source, on: this.condition(), isOuter };
  });

  private columnReference(): ColumnReference {
    const { start } = this.peek(1);
    const path = this.SUBRULE(this.path);
    return { kind: "column", start, end: this.end, path };
  }

  private readonly pivot: Rule<JoinStep> = this.rule("pivot", () => {
    this.take(K.PIVOT);
    this.take(T.LParen);
    const aggregate = this.value();
    this.take(K.FOR);
    const column = this.columnReference();
    this.take(K.IN);
    const values = this.SUBRULE(this.nameList);
    this.take(T.RParen);
    return { kind: "pivot", aggregate, column, values, alias: this.SUBRULE(this.tableAlias) };
  });

  private readonly unpivot: Rule<JoinStep> = this.rule("unpivot", () => {
    this.take(K.UNPIVOT);
    this.take(T.LParen);
    const value = this.take(T.Name);
    this.take(K.FOR);
    const label = this.take(T.Name, 1);
    this.take(K.IN);
    this.take(T.LParen, 1);
    const columns = this.list(() => this.columnReference());
    this.take(T.RParen, 1);
    this.take(T.RParen);
    return { kind: "unpivot", value, label, columns, alias: this.SUBRULE(this.tableAlias) };
  });
}
