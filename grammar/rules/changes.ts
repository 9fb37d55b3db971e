import type { Execute } from "../statement-tree.ts";
import * as T from "../tokens.ts";
import { K } from "../tokens.ts";
import type { Expression, Name, NamedSource, TableSource, With } from "../tree.ts";
import { type Action, type Assignment, type Insert, type Output, plainSource, type Write } from "../write-tree.ts";
import { listedNames, NONE, type Rule } from "./base.ts";
import { DefinitionRules } from "./definitions.ts";

type WriteRule = Rule<Write, [With | undefined]>;

/** INSERT, UPDATE, DELETE, MERGE and bulk loads. */
export abstract class ChangeRules extends DefinitionRules {
  protected abstract readonly execute: Rule<Execute>;

  protected readonly write: WriteRule = this.rule("write", (common: With | undefined) =>
    this.choose<Write>(0, [
      { ALT: () => this.SUBRULE(this.insert, { ARGS: [common] }) },
      { ALT: () => this.SUBRULE(this.updateOrDelete, { ARGS: [common] }) },
      { ALT: () => this.SUBRULE(this.merge, { ARGS: [common] }) },
    ]),
  );

  /** Whether the parenthesis after a target holds a function's arguments. After INSERT it may hold the columns. */
  private atTargetArguments(inserts: boolean): boolean {
    if (!this.at(T.LParen) || this.opensQuery() || this.atBareHint()) return false;
    const after = this.input[this.peek(1).partner + 1];
    const listsColumns = this.at(T.Name, 2) || this.at(T.Dot, 2);
    return !inserts || !listsColumns || (after?.tokenType === T.LParen && !this.opensQuery(this.distanceTo(after)));
  }

  private readonly target: Rule<Pick<Write, "top" | "target">, [boolean]> = this.rule("target", (inserts: boolean) => {
    const top = this.OPTION(() => this.SUBRULE(this.top))?.count;
    this.OPTION1(() => this.oneOf(0, K.INTO, K.FROM, K.OVER));
    const foreign = this.atForeignRowset();
    const path = this.SUBRULE(this.tableName);
    const args = this.when(2, foreign || this.atTargetArguments(inserts), () =>
      this.SUBRULE(this.sourceArguments, { ARGS: [foreign, ""] }),
    );
    this.when(3, this.atTableOption(), () => this.SUBRULE(this.tableOption));
    return this.ACTION(() => ({ top, target: { ...plainSource(path), args } }));
  });

  private readonly insertedColumns: Rule<Name[] | undefined> = this.rule("insertedColumns", () => {
    const tokens = this.when(0, !this.opensQuery(), () => this.SUBRULE(this.anyParentheses));
    return this.ACTION(() => tokens && listedNames(tokens));
  });

  private readonly outputs: Rule<Output[]> = this.rule("outputs", () => {
    const outputs: Output[] = [];
    this.MANY(() => {
      this.take(K.OUTPUT);
      const items = this.list(() => this.SUBRULE(this.selectItem));
      let columns: Name[] | undefined;
      const into = this.clause(0, K.INTO, () => {
        const path = this.SUBRULE(this.tableName);
        columns = this.SUBRULE(this.insertedColumns);
        return this.ACTION(() => plainSource(path));
      });
      outputs.push({ items, into, columns });
    });
    return outputs;
  });

  private readonly insertedValues: Rule<Insert["rows"]> = this.rule("insertedValues", () =>
    this.choose<Insert["rows"]>(0, [
      { ALT: () => this.SUBRULE(this.valueRows) },
      this.alternative(K.DEFAULT, () => {
        this.take(K.VALUES);
        return NONE;
      }),
    ]),
  );

  private readonly insert: WriteRule = this.rule("insert", (common: With | undefined) => {
    const keyword = this.take(K.INSERT);
    const { top, target } = this.SUBRULE(this.target, { ARGS: [true] });
    const columns = this.SUBRULE(this.insertedColumns);
    const outputs = this.SUBRULE(this.outputs);
    const { source, rows = NONE } = this.choose<Partial<Pick<Insert, "source" | "rows">>>(0, [
      { ALT: () => ({ source: this.SUBRULE(this.queryStatement, { ARGS: [undefined] }) }) },
      { ALT: () => ({ source: this.SUBRULE(this.execute) }) },
      { ALT: () => ({ rows: this.SUBRULE(this.insertedValues) }) },
    ]);
    this.OPTION(() => this.SUBRULE(this.queryHints));
    const { start } = common ?? keyword;
    return {
      kind: "insert",
      start,
      end: this.end,
      with: common,
      top,
      target,
      columns,
      outputs,
      source,
      rows,
      isBulk: false,
      firesTriggers: true,
    };
  });

  /** BULK INSERT loads a file, and INSERT BULK is how a trace shows a driver's bulk copy. */
  protected readonly bulkLoad: Rule<Write> = this.rule("bulkLoad", () => {
    const first = this.oneOf(0, K.INSERT, T.Command);
    this.oneOf(1, K.INSERT, T.Command);
    const path = this.SUBRULE(this.path);
    const columns = this.SUBRULE(this.insertedColumns);
    this.SUBRULE(this.remainder);
    // biome-ignore format: a list of fields
    return this.ACTION(() => ({
      kind: "insert", start: first.start, end: this.end, with: undefined, top: undefined, target: plainSource(path),
      columns, outputs: NONE, source: undefined, rows: NONE, isBulk: true,
      firesTriggers: this.takenSince(first).some(({ key }) => key === "fire_triggers"),
    }));
  });

  private readonly assignment: Rule<Assignment> = this.rule("assignment", () => {
    let compound = false;
    const operator = (index: number): void => {
      compound = this.take(T.Assignment, index).tokenType !== T.Equals;
    };
    const variable = this.OPTION(() => {
      const name = this.take(T.Variable);
      operator(0);
      return name;
    });
    let distance = 2;
    while (this.at(T.Dot, distance)) distance += 2;
    const path = this.when(1, variable === undefined || this.at(T.Assignment, distance), () => this.SUBRULE(this.path));
    const mutates = !this.RECORDING_PHASE && path !== undefined && path.length > 1 && this.at(T.LParen);
    const values = this.choose<Expression[]>(0, [
      { GATE: () => mutates, ALT: () => this.SUBRULE(this.argumentList, { ARGS: [""] }) },
      {
        GATE: () => path !== undefined,
        ALT: () => {
          operator(1);
          return [this.value()];
        },
      },
      { GATE: () => path === undefined, ALT: () => [this.value(1)] },
    ]);
    if (mutates) return { variable, column: path.slice(0, -1), compound: true, method: path.at(-1), values };
    return { variable, column: path, compound, method: undefined, values };
  });

  private readonly assignments: Rule<Assignment[]> = this.rule("assignments", () => {
    this.take(K.SET);
    return this.list(() => this.SUBRULE(this.assignment));
  });

  private readonly updateOrDelete: WriteRule = this.rule("updateOrDelete", (common: With | undefined) => {
    const keyword = this.oneOf(0, K.UPDATE, K.DELETE);
    const { top, target } = this.SUBRULE(this.target, { ARGS: [false] });
    const updates = keyword.tokenType === K.UPDATE;
    if (updates && !this.at(K.SET)) this.unexpected("", [K.SET]);
    const assignments = this.when(0, updates, () => this.SUBRULE(this.assignments));
    const outputs = this.SUBRULE(this.outputs);
    const from: readonly TableSource[] = this.OPTION1(() => this.SUBRULE(this.fromClause)) ?? NONE;
    const where = this.clause(2, K.WHERE, () =>
      this.choose<Expression | undefined>(1, [
        this.alternative(K.CURRENT, () => {
          this.take(K.OF);
          this.when(4, this.atWord(/^global$/) && this.at(T.Name, 2), () => this.take(T.Name));
          this.SUBRULE(this.tableName);
          return undefined;
        }),
        { ALT: () => this.condition() },
      ]),
    );
    this.OPTION3(() => this.SUBRULE(this.queryHints));
    const actions: Action[] = [
      assignments === undefined
        ? { verb: "delete", condition: undefined }
        : { verb: "update", condition: undefined, assignments },
    ];
    const { start } = common ?? keyword;
    const { end } = this;
    return { kind: "change", start, end, with: common, top, target, from, on: undefined, where, actions, outputs };
  });

  private readonly mergeAction: Rule<Action> = this.rule("mergeAction", () => {
    this.take(K.WHEN);
    this.accept(1, K.NOT);
    this.take(K.MATCHED);
    this.clause(2, K.BY, () => this.take(T.Name));
    const condition = this.clause(3, K.AND, () => this.condition());
    this.take(K.THEN);
    return this.choose<Action>(0, [
      this.alternative(K.DELETE, () => ({ verb: "delete", condition })),
      this.alternative(K.UPDATE, () => ({ verb: "update", condition, assignments: this.SUBRULE(this.assignments) })),
      this.alternative(K.INSERT, () => {
        const columns = this.SUBRULE(this.insertedColumns);
        return { verb: "insert", condition, columns, rows: this.SUBRULE(this.insertedValues) };
      }),
    ]);
  });

  private readonly merge: WriteRule = this.rule("merge", (common: With | undefined) => {
    const keyword = this.take(K.MERGE);
    const { top, target: named } = this.SUBRULE(this.target, { ARGS: [false] });
    const alias = this.when(0, !this.at(K.USING), () => this.SUBRULE(this.tableAlias));
    const target: NamedSource = { ...named, alias };
    this.take(K.USING);
    const from = [this.SUBRULE(this.tableSource)];
    this.take(K.ON);
    const on = this.condition();
    const actions: Action[] = [];
    this.AT_LEAST_ONE(() => actions.push(this.SUBRULE(this.mergeAction)));
    const outputs = this.SUBRULE(this.outputs);
    this.OPTION4(() => this.SUBRULE(this.queryHints));
    const { start } = common ?? keyword;
    const { end } = this;
    return { kind: "change", start, end, with: common, top, target, from, on, where: undefined, actions, outputs };
  });
}
