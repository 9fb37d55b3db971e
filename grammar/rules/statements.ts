import type { IOrAlt, IParserConfig } from "chevrotain";
import { pathAt } from "../scanner.ts";
import { beginsTransaction, endsConversation } from "../statement-starts.ts";
import type { Declaration, Statement } from "../statement-tree.ts";
import * as T from "../tokens.ts";
import { K, type Token } from "../tokens.ts";
import type { Name, Path } from "../tree.ts";
import { NONE, type Rule } from "./base.ts";
import { ExecuteRules } from "./executes.ts";

/** Any word could be a procedure's name, so without a catalog only the usual prefixes count. */
const PROCEDURE_NAME = /^(sp_|xp_|usp_|sp[A-Z]|spexecutesql)/;

/** Statements whose first word is not reserved, with the second where the first is a common one. */
const UNRESERVED_COMMANDS =
  /^(throw |(en|dis)able trigger$|send on$|receive |(get|move) conversation$|copy into$|rename (object|database)$|(dump|load) (database|tran|transaction|log|certificate|service|master|[a-z]+only)$|disk (init|resize)$|lineno )/;

/** Says whether a name at the start of a batch calls a procedure, given the token after it. */
export type ProcedureTest = (path: Path, next: Token) => boolean;

export interface Batches {
  /** What Query Store and the plan cache put in front of a statement: `(@p int)`. */
  readonly parameters: readonly Declaration[];
  readonly statements: readonly Statement[];
}

/** Statements and batches: the complete grammar. */
export class TsqlParser extends ExecuteRules {
  isProcedure: ProcedureTest = () => false;
  private firstToken: Token | undefined;

  constructor(config: IParserConfig) {
    super(config);
    this.performSelfAnalysis();
  }

  readonly entry: Rule<Batches> = this.rule("entry", () => {
    const parameters = this.when(0, this.at(T.Variable, 2), () => this.SUBRULE(this.parameters)) ?? NONE;
    this.firstToken = this.peek(1);
    const statements: Statement[] = [];
    this.MANY(() =>
      this.choose<unknown>(0, [
        { ALT: () => statements.push(this.SUBRULE(this.statement)) },
        { ALT: () => this.take(T.Semicolon) },
        { ALT: () => this.take(T.Go) },
      ]),
    );
    this.take(T.End);
    return { parameters, statements };
  });

  /** A batch may begin with a procedure's name alone. */
  private atBareProcedure(): boolean {
    if (this.peek(1) !== this.firstToken && !this.at(T.Go, 0)) return false;
    const path = [this.peek(1)];
    let last = 1;
    while (this.at(T.Dot, last + 1)) {
      last += this.at(T.Dot, last + 2) ? 1 : 2;
      if (!this.at(T.Dot, last)) path.push(this.peek(last));
    }
    const { text, key } = this.peek(last);
    return PROCEDURE_NAME.test(text) || PROCEDURE_NAME.test(key) || this.isProcedure(path, this.peek(last + 1));
  }

  private atCommand(): boolean {
    if (this.at(K.BEGIN)) return beginsTransaction(this.peeker);
    if (this.at(K.END)) return endsConversation(this.peeker);
    if (this.at(K.UPDATE)) return this.peek(2).key === "statistics";
    if (this.at(K.EXEC)) return this.at(K.AS, 2);
    if (this.at(K.ADD)) return this.atWord(/^(signature|counter|sensitivity)$/, 2);
    return !this.at(T.Name) || UNRESERVED_COMMANDS.test(`${this.peek(1).key} ${this.peek(2).key}`);
  }

  private atBulkLoad(): boolean {
    return this.at(K.INSERT) ? this.atWord(/^bulk$/, 2) : this.atWord(/^bulk$/) && this.at(K.INSERT, 2);
  }

  private readonly statements: IOrAlt<Statement>[] = [
    {
      GATE: () => !this.at(T.LParen) || this.opensQuery(),
      ALT: () => this.SUBRULE(this.queryStatement, { ARGS: [undefined] }),
    },
    {
      GATE: () => this.at(T.Colon, 2),
      ALT: () => {
        const label = this.take(T.Name);
        this.take(T.Colon);
        return { kind: "label", start: label.start, end: this.end, name: label };
      },
    },
    { ALT: () => this.other(this.take(T.Directive)) },
    { GATE: () => this.atBulkLoad(), ALT: () => this.SUBRULE(this.bulkLoad) },
    { GATE: () => this.atCommand(), ALT: () => this.SUBRULE(this.command) },
    { ALT: () => this.SUBRULE(this.dataStatement) },
    { ALT: () => this.SUBRULE(this.declare) },
    { ALT: () => this.SUBRULE(this.set) },
    { ALT: () => this.SUBRULE(this.execute) },
    {
      GATE: () => this.atBareProcedure(),
      ALT: () => this.SUBRULE(this.procedureCall, { ARGS: [this.peek(1).start, undefined] }),
    },
    { ALT: () => this.SUBRULE(this.odbcCall) },
    { ALT: () => this.nested(() => this.SUBRULE(this.block)) },
    { ALT: () => this.nested(() => this.SUBRULE(this.branch)) },
    { ALT: () => this.SUBRULE(this.returnOrPrint) },
    { ALT: () => this.SUBRULE(this.definition) },
    { ALT: () => this.SUBRULE(this.drop) },
    { ALT: () => this.SUBRULE(this.truncate) },
  ];

  protected readonly statement: Rule<Statement> = this.rule("statement", () => this.choose(0, this.statements));

  private readonly dataStatement: Rule<Statement> = this.rule("dataStatement", () => {
    const common = this.OPTION(() => this.SUBRULE(this.withClause));
    return this.choose<Statement>(0, [
      { ALT: () => this.SUBRULE(this.queryStatement, { ARGS: [common] }) },
      { ALT: () => this.SUBRULE(this.write, { ARGS: [common] }) },
    ]);
  });

  private readonly command: Rule<Statement> = this.rule("command", () => {
    const verb = this.oneOf(0, T.Command, K.FETCH, K.BEGIN, K.UPDATE, K.EXEC, K.END, K.ADD, T.Name);
    // A permission is named by the words that begin statements.
    this.passOver(() => /^(grant|deny|revoke)$/.test(verb.key) && !this.at(K.TO) && !this.at(K.FROM));
    this.SUBRULE(this.remainder);
    return this.other(verb);
  });

  private readonly declare: Rule<Statement> = this.rule("declare", () => {
    const { start } = this.take(K.DECLARE);
    return this.choose<Statement>(0, [
      {
        ALT: () => {
          const variables = this.list(() => this.SUBRULE(this.declaration));
          return { kind: "declare", start, end: this.end, variables };
        },
      },
      {
        ALT: () => {
          const name = this.peek(1);
          this.AT_LEAST_ONE(() => this.take(T.Name));
          return this.SUBRULE(this.cursor, { ARGS: [start, name] });
        },
      },
    ]);
  });

  private readonly cursor: Rule<Statement, [number, Name]> = this.rule("cursor", (start: number, name: Name) => {
    this.take(K.CURSOR);
    this.MANY(() => this.take(T.Name));
    this.take(K.FOR);
    const query = this.SUBRULE(this.fullQuery);
    return { kind: "cursor", start, end: this.end, name, query };
  });

  private readonly set: Rule<Statement> = this.rule("set", () => {
    const { start } = this.take(K.SET);
    return this.choose<Statement>(0, [
      this.alternative(T.Variable, (variable) =>
        this.choose<Statement>(1, [
          {
            GATE: () => this.at(K.CURSOR, 2),
            ALT: () => {
              this.take(T.Equals);
              return this.SUBRULE(this.cursor, { ARGS: [start, variable] });
            },
          },
          {
            ALT: () => {
              const operator = this.take(T.Assignment).text;
              const value = this.value();
              return { kind: "assign", start, end: this.end, variable, operator, value };
            },
          },
          {
            ALT: () => {
              this.oneOf(2, T.Dot, T.DoubleColon);
              const member = this.SUBRULE(this.method, { ARGS: [undefined, variable.start] });
              const assigned = this.clause(1, T.Assignment, () => this.value(1));
              return { kind: "assign", start, end: this.end, variable, operator: ".", value: assigned ?? member };
            },
          },
        ]),
      ),
      {
        ALT: () => {
          const option = this.take(T.Name, 1);
          const rest = this.SUBRULE(this.remainder);
          const table = this.ACTION(() => (option.key === "identity_insert" ? pathAt(rest, 0) : undefined));
          return this.ACTION(() => ({ kind: "option", start, end: this.end, words: [option, ...rest], table }));
        },
      },
    ]);
  });

  protected readonly block: Rule<Statement> = this.rule("block", () => {
    const { start } = this.take(K.BEGIN);
    const part = this.OPTION(() => this.oneOf(1, K.TRY, K.CATCH));
    this.when(1, this.peek(1).key === "atomic", () => {
      this.take(T.Name);
      this.take(K.WITH);
      this.SUBRULE(this.anyParentheses);
    });
    const body: Statement[] = [];
    this.MANY({
      GATE: () => !this.at(K.END) || endsConversation(this.peeker),
      DEF: () =>
        this.choose<unknown>(0, [
          { ALT: () => body.push(this.SUBRULE(this.statement)) },
          { ALT: () => this.take(T.Semicolon) },
        ]),
    });
    this.take(K.END);
    this.when(2, part !== undefined, () => this.oneOf(2, K.TRY, K.CATCH));
    const word = part === undefined ? "begin" : part.tokenType === K.TRY ? "try" : "catch";
    return { kind: word === "catch" ? "branch" : "block", word, start, end: this.end, value: undefined, body };
  });

  private readonly branch: Rule<Statement> = this.rule("branch", () => {
    const { start, tokenType } = this.oneOf(0, K.IF, K.WHILE);
    const value = this.condition();
    const body = [this.SUBRULE(this.statement)];
    let next = 1;
    while (this.at(T.Semicolon, next)) next++;
    this.when(0, tokenType === K.IF && this.at(K.ELSE, next), () => {
      this.MANY(() => this.take(T.Semicolon));
      this.take(K.ELSE);
      body.push(this.SUBRULE1(this.statement));
    });
    return { kind: "branch", word: tokenType === K.IF ? "if" : "while", start, end: this.end, value, body };
  });

  private readonly returnOrPrint: Rule<Statement> = this.rule("returnOrPrint", () => {
    const { start, tokenType } = this.oneOf(0, K.RETURN, K.PRINT);
    const value = this.when(0, !this.at(T.Colon, 2), () => this.value());
    const word = tokenType === K.RETURN ? "return" : "print";
    return { kind: word, word, start, end: this.end, value, body: NONE };
  });
}
