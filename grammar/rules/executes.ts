import type { Argument, Execute } from "../statement-tree.ts";
import * as T from "../tokens.ts";
import { K } from "../tokens.ts";
import type { Name, Path } from "../tree.ts";
import { NONE, type Rule } from "./base.ts";
import { ChangeRules } from "./changes.ts";
import { keyword } from "./values.ts";

/** Calls of procedures, and EXEC of a string. */
export abstract class ExecuteRules extends ChangeRules {
  private readonly executeOptions: Rule<void> = this.rule("executeOptions", () => {
    this.when(0, this.atWord(/^(recompile|result)$/, 2) && !this.atStatement(), () => {
      this.take(K.WITH);
      this.SUBRULE(this.remainder);
    });
  });

  private readonly passedArgument: Rule<Argument> = this.rule("passedArgument", () => {
    const name = this.when(0, this.at(T.Equals, 2), () => {
      const parameter = this.take(T.Variable);
      this.take(T.Equals);
      return parameter;
    });
    const value = this.choose(0, [
      // ODBC leaves a question mark where a value will go.
      { GATE: () => this.peek(1).key === "?", ALT: () => keyword(this.take(T.Stray), "?") },
      { ALT: () => this.value() },
    ]);
    const output = this.when(1, this.atWord(/^out(put)?$/), () => this.take(T.Name)) !== undefined;
    return { name, value, output };
  });

  private readonly passedArguments: Rule<Argument[]> = this.rule("passedArguments", () =>
    this.list(() => this.SUBRULE(this.passedArgument)),
  );

  private readonly executeString: Rule<Execute, [number]> = this.rule("executeString", (start: number) => {
    const args = this.inParentheses(() => this.SUBRULE(this.passedArguments));
    this.OPTION(() => [this.take(K.AS), this.oneOf(0, T.Name, T.Niladic), this.take(T.Equals), this.value()]);
    const server = this.clause(1, K.AT, () => {
      this.when(2, this.atWord(/^data_source$/) && this.at(T.Name, 2), () => this.take(T.Name, 1));
      return this.take(T.Name, 2);
    });
    this.SUBRULE(this.executeOptions);
    const remote = server !== undefined;
    return { kind: "execute", start, end: this.end, procedure: undefined, args, remote, status: undefined };
  });

  protected readonly execute: Rule<Execute> = this.rule("execute", () => {
    const { start } = this.take(K.EXEC);
    return this.choose<Execute>(0, [
      { ALT: () => this.SUBRULE(this.executeString, { ARGS: [start] }) },
      {
        ALT: () => {
          const status = this.when(1, this.at(T.Equals, 2), () => [this.take(T.Variable), this.take(T.Equals)])?.[0];
          return this.SUBRULE(this.procedureCall, { ARGS: [start, status] });
        },
      },
    ]);
  });

  protected readonly procedureCall: Rule<Execute, [number, Name | undefined]> = this.rule(
    "procedureCall",
    (start: number, status: Name | undefined) => {
      const remote = this.atForeignRowset();
      const procedure: Path = this.SUBRULE(this.tableName);
      this.when(2, remote, () => this.SUBRULE(this.sourceArguments, { ARGS: [true, ""] }));
      this.when(1, this.at(T.NumberLiteral, 2), () => [this.take(T.Semicolon), this.take(T.NumberLiteral)]);
      const args = this.when(0, !this.opensQuery() && !this.at(T.Colon, 2), () => this.SUBRULE(this.passedArguments));
      this.SUBRULE(this.executeOptions);
      return { kind: "execute", start, end: this.end, procedure, args: args ?? NONE, remote, status };
    },
  );

  /** `{call p(1)}` and `{? = call p(?)}`. */
  protected readonly odbcCall: Rule<Execute> = this.rule("odbcCall", () => {
    const { start } = this.take(T.LBrace);
    this.OPTION(() => [this.oneOf(0, T.Stray, T.Variable), this.take(T.Equals)]);
    if (!this.RECORDING_PHASE && !this.atWord(/^call$/)) this.unexpected("statement", []);
    this.take(T.Name);
    const procedure = this.SUBRULE(this.path);
    this.OPTION1(() => [this.take(T.Semicolon), this.take(T.NumberLiteral)]);
    const args: Argument[] = [];
    this.clause(2, T.LParen, () => {
      // An argument that is left out takes its default.
      this.MANY(() =>
        this.choose<unknown>(1, [
          { ALT: () => this.take(T.Comma) },
          { ALT: () => args.push(this.SUBRULE(this.passedArgument)) },
        ]),
      );
      this.take(T.RParen);
    });
    return { kind: "execute", start, end: this.take(T.RBrace).end, procedure, args, remote: false, status: undefined };
  });
}
