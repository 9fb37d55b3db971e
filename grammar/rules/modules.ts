import type { DefiningVerb, TriggerEvent } from "../definition-tree.ts";
import type { Declaration, QueryStatement, Statement } from "../statement-tree.ts";
import * as T from "../tokens.ts";
import { K, type Token } from "../tokens.ts";
import type { ColumnDefinition } from "../tree.ts";
import { WRITE_VERBS } from "../write-tree.ts";
import { NONE, type Rule } from "./base.ts";
import { TableRules } from "./tables.ts";

type ModuleRule = Rule<Statement, [DefiningVerb]>;

const isSchemaBound = (options: readonly Token[]): boolean => options.some(({ key }) => key === "schemabinding");

/** Views, functions, procedures and triggers, and their parameters. */
export abstract class ModuleRules extends TableRules {
  protected abstract readonly block: Rule<Statement>;

  /** A variable or parameter. */
  protected readonly declaration: Rule<Declaration> = this.rule("declaration", () => {
    const name = this.take(T.Variable);
    this.accept(0, K.AS);
    return this.choose<Declaration>(0, [
      this.alternative(K.TABLE, () => ({
        name,
        type: undefined,
        value: undefined,
        columns: this.SUBRULE(this.tableBody).columns,
      })),
      {
        ALT: () => {
          const type = this.choose<string>(1, [
            { ALT: () => this.take(K.CURSOR).key },
            { ALT: () => this.SUBRULE(this.dataType) },
          ]);
          this.passOver(() => this.atWord(/^(not|null|varying)$/), 8);
          const value = this.clause(2, T.Equals, () => this.value());
          const output = this.atWord(/^(out|output)$/);
          this.passOver(() => this.atWord(/^(readonly|out|output)$/));
          return { name, type, value, columns: undefined, ...(output && { output }) };
        },
      },
    ]);
  });

  protected readonly parameters: Rule<Declaration[]> = this.rule("parameters", () => {
    const parameters: Declaration[] = [];
    this.inParentheses(() =>
      this.MANY_SEP({ SEP: T.Comma, DEF: () => parameters.push(this.SUBRULE(this.declaration)) }),
    );
    return parameters;
  });

  /** What stands between a module's name or parameters and its AS. */
  private readonly moduleOptions: Rule<Token[]> = this.rule("moduleOptions", () => {
    const options = this.passOver(() => !this.at(K.AS) || this.at(K.EXEC, 0));
    this.take(K.AS);
    return options;
  });

  protected readonly view: ModuleRule = this.rule("view", (verb: DefiningVerb) => {
    this.when(3, !this.at(K.VIEW), () => this.take(T.Name));
    const { start } = this.take(K.VIEW);
    const path = this.SUBRULE(this.path);
    const columnNames = this.OPTION(() => this.SUBRULE(this.nameList));
    if (!this.RECORDING_PHASE && !this.at(K.WITH) && !this.at(K.AS)) this.unexpected("", [K.AS]);
    const options = this.SUBRULE(this.moduleOptions);
    const query = this.SUBRULE(this.fullQuery);
    const checkOption = this.at(K.CHECK, 2);
    this.when(2, checkOption, () => this.takeAll(K.WITH, K.CHECK, K.OPTION));
    const schemaBound = this.ACTION(() => isSchemaBound(options));
    return { kind: "create-view", start, end: this.end, verb, path, columnNames, schemaBound, checkOption, query };
  });

  private readonly inlineQuery: Rule<QueryStatement> = this.rule("inlineQuery", () =>
    this.choose(0, [
      { GATE: () => this.at(K.WITH, 2), ALT: () => this.inParentheses(() => this.SUBRULE(this.fullQuery)) },
      { ALT: () => this.SUBRULE1(this.fullQuery) },
    ]),
  );

  /** A function, or a CLR aggregate. */
  protected readonly functionDefinition: ModuleRule = this.rule("functionDefinition", (verb: DefiningVerb) => {
    const { start, tokenType } = this.oneOf(2, K.FUNCTION, T.Name);
    const path = this.SUBRULE(this.path);
    const parameters = this.SUBRULE(this.parameters);
    this.take(K.RETURNS);
    const resultVariable = this.OPTION(() => this.take(T.Variable));
    this.accept(2, K.AS);
    const { returns, columns } = this.choose<{ returns?: string; columns?: ColumnDefinition[] }>(0, [
      this.alternative(K.TABLE, () => ({ columns: this.OPTION1(() => this.SUBRULE(this.tableBody))?.columns })),
      { ALT: () => ({ returns: this.SUBRULE(this.dataType) }) },
    ]);
    const options = this.passOver(() => !this.at(K.BEGIN) && !this.at(K.RETURN) && !this.at(K.EXTERNAL));
    const { body = NONE, query } = this.choose<{ body?: readonly Statement[]; query?: QueryStatement }>(1, [
      { ALT: () => ({ body: [this.SUBRULE(this.block)] }) },
      this.alternative(K.EXTERNAL, () => {
        this.SUBRULE(this.remainder);
        return {};
      }),
      this.alternative(K.RETURN, () => ({ query: this.SUBRULE(this.inlineQuery) })),
    ]);
    // biome-ignore format: a list of fields
    return {
      kind: "create-function", start, end: this.end, verb, path, parameters, returns, columns, resultVariable, query, body,
      aggregate: tokenType !== K.FUNCTION, schemaBound: isSchemaBound(options),
    };
  });

  /** A procedure or trigger. */
  protected readonly routine: ModuleRule = this.rule("routine", (verb: DefiningVerb) => {
    const { start, key } = this.take(T.Name);
    const path = this.SUBRULE(this.path);
    // Procedures of one name were once told apart by a number.
    const suffix = this.when(0, this.at(T.NumberLiteral, 2), () => [
      this.take(T.Semicolon),
      this.take(T.NumberLiteral),
    ]);
    const on = this.when(1, key === "trigger" && !this.atWord(/^(database|all)$/, 2), () => {
      this.take(K.ON);
      return this.SUBRULE1(this.path);
    });
    const parameters = this.OPTION2(() =>
      this.choose<Declaration[]>(0, [
        { ALT: () => this.SUBRULE(this.parameters) },
        { ALT: () => this.list(() => this.SUBRULE(this.declaration)) },
      ]),
    );
    const options = this.SUBRULE(this.moduleOptions);
    const bodyStart = this.at(K.EXTERNAL) ? undefined : this.end;
    this.MANY(() => this.oneOf(1, T.Anything, T.Semicolon));
    return this.ACTION(() => {
      const has = (word: string): boolean => options.some((option) => option.key === word);
      const verbs = WRITE_VERBS.filter(has);
      const trigger: TriggerEvent | undefined =
        key === "trigger" ? { table: on, insteadOf: has("instead"), verbs } : undefined;
      // biome-ignore format: a list of fields
      return {
        kind: "create-routine", start, end: this.end, verb, path, parameters: parameters ?? NONE, trigger, bodyStart,
        schemaBound: isSchemaBound(options), number: Number(suffix?.[1]?.text ?? 1),
      };
    });
  });
}
